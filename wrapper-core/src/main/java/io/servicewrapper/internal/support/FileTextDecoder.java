package io.servicewrapper.internal.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;

/** Turns a file's bytes into text, and never guesses: a wrong guess would change users' data unseen. */
public final class FileTextDecoder {

    private FileTextDecoder() {}

    /** The text of a file in UTF-8, UTF-16 or UTF-32, without its byte-order mark. Other encodings are refused. */
    public static String decode(String name, byte[] bytes) {
        Charset charset = detect(bytes);
        CharsetDecoder decoder = charset.newDecoder();
        CharBuffer chars = CharBuffer.allocate(bytes.length);
        boolean broken = decoder.decode(ByteBuffer.wrap(bytes), chars, true).isError();
        String text = chars.flip().toString();
        int nul = text.indexOf(0);
        if (broken || nul >= 0) {
            long line = 1
                    + text.chars()
                            .limit(nul >= 0 ? nul : text.length())
                            .filter(c -> c == '\n')
                            .count();
            String guess = charset.equals(UTF_8) && nul < 0
                    ? "It may be in an encoding such as Windows-1252 or ISO-8859-1"
                    : "It may be cut short, or not be text";
            throw new SetupException(name + ", line " + line + ": the file is not valid " + charset.name() + ". "
                    + guess + ". Save it as UTF-8.");
        }
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }

    /** With no byte-order mark, the zero bytes of the first character tell: JSON and YAML begin with an ASCII one. */
    private static Charset detect(byte[] bytes) {
        if (bytes.length >= 4) {
            int first = ByteBuffer.wrap(bytes).getInt();
            if (first >>> 16 == 0) {
                return Charset.forName("UTF-32BE");
            }
            if ((first & 0xFFFF) == 0) {
                return Charset.forName("UTF-32LE");
            }
        }
        if (bytes.length >= 2) {
            int first = ByteBuffer.wrap(bytes).getChar();
            if (first == 0xFEFF || bytes[0] == 0) {
                return StandardCharsets.UTF_16BE;
            }
            if (first == 0xFFFE || bytes[1] == 0) {
                return StandardCharsets.UTF_16LE;
            }
        }
        return UTF_8;
    }
}
