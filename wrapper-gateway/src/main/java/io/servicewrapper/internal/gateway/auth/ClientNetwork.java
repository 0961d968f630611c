package io.servicewrapper.internal.gateway.auth;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HexFormat;
import java.util.regex.Pattern;

/**
 * The addresses that count as one client: an IPv4 address, or the /64 of an IPv6 address, which one host can fill.
 *
 * @param isPrivate whether it is loopback or of a private network
 */
record ClientNetwork(String name, boolean isPrivate) {
    private static final Pattern PRIVATE_V4 =
            Pattern.compile("(127|10|192\\.168|172\\.(1[6-9]|2\\d|3[01]))\\.[\\d.]{3,11}");
    private static final int MAX_NAME_LENGTH = 64;

    /** Behind a proxy the address comes from a header, so it may be any text. No name is ever looked up. */
    static ClientNetwork of(String address) {
        String text = address.substring(0, Math.min(address.length(), MAX_NAME_LENGTH));
        if (!text.contains(":")) {
            return new ClientNetwork(text, PRIVATE_V4.matcher(text).matches());
        }
        try {
            // In brackets, only a literal address is accepted.
            InetAddress parsed = InetAddress.getByName(text.startsWith("[") ? text : "[" + text + "]");
            byte[] bytes = parsed.getAddress();
            if (bytes.length == 4) {
                return of(parsed.getHostAddress());
            }
            boolean uniqueLocal = (bytes[0] & 0xFE) == 0xFC;
            return new ClientNetwork(
                    HexFormat.of().formatHex(bytes, 0, 8),
                    uniqueLocal || parsed.isLoopbackAddress() || parsed.isLinkLocalAddress());
        } catch (UnknownHostException e) {
            return new ClientNetwork(text, false);
        }
    }
}
