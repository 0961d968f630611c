package io.servicewrapper.internal.operation.contract;

import java.net.URI;
import java.net.URISyntaxException;
import java.time.YearMonth;
import java.util.Currency;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The forms of text that field types ask for. Each check takes time in proportion to the text at most. */
final class TextFormats {
    static final Pattern UUID_V4 =
            Pattern.compile("^[0-9a-fA-F]{8}-[0-9a-fA-F]{4}-4[0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}$");
    static final Pattern OBJECT_ID = Pattern.compile("^[0-9a-fA-F]{24}$");

    private static final int MAX_EMAIL_LENGTH = 254;
    private static final Pattern DATE = Pattern.compile("(\\d{4})-(\\d\\d)-(\\d\\d)");
    private static final Pattern TIME = Pattern.compile(
            "[Tt]([01]\\d|2[0-3]):[0-5]\\d(:[0-5]\\d(\\.\\d{1,9})?)?([Zz]|[+-]((0\\d|1[0-7])(:[0-5]\\d)?|18(:00)?))");
    private static final String ATOM = "[\\p{L}\\p{M}\\p{N}!#$%&'*+/=?^_`{|}~-]++";
    private static final String LABEL = "(?!-)[\\p{L}\\p{M}\\p{N}-]++(?<!-)";
    private static final Pattern EMAIL =
            Pattern.compile(ATOM + "(\\." + ATOM + ")*+@" + LABEL + "(\\." + LABEL + ")++");
    private static final Pattern HOST = Pattern.compile("([^@]*+@)?[^@:]++(:\\d*+)?");
    private static final Set<String> CURRENCIES = Currency.getAvailableCurrencies().stream()
            .map(Currency::getCurrencyCode)
            .collect(Collectors.toUnmodifiableSet());

    private TextFormats() {}

    static boolean isDate(String text) {
        Matcher date = DATE.matcher(text);
        if (!date.matches()) {
            return false;
        }
        int month = Integer.parseInt(date.group(2));
        int day = Integer.parseInt(date.group(3));
        return month >= 1
                && month <= 12
                && YearMonth.of(Integer.parseInt(date.group(1)), month).isValidDay(day);
    }

    static boolean isDatetime(String text) {
        return text.length() > 10
                && isDate(text.substring(0, 10))
                && TIME.matcher(text).region(10, text.length()).matches();
    }

    static boolean isEmail(String text) {
        return text.length() <= MAX_EMAIL_LENGTH && EMAIL.matcher(text).matches();
    }

    static boolean isUrl(String text) {
        try {
            URI uri = new URI(text);
            // URI finds no host in a name with an underscore or letters outside ASCII, and both are in use.
            return uri.isAbsolute()
                    && (uri.getHost() != null
                            || (uri.getRawAuthority() != null
                                    && HOST.matcher(uri.getRawAuthority()).matches()));
        } catch (URISyntaxException e) {
            return false;
        }
    }

    static boolean isCurrency(String text) {
        return CURRENCIES.contains(text);
    }
}
