package io.servicewrapper.internal.operation.contract;

import java.net.URI;
import java.net.URISyntaxException;
import java.time.Month;
import java.time.Year;
import java.util.Currency;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The forms of text that field types ask for. Each check takes time in proportion to the text at most. */
final class TextFormats {
    static final Pattern UUID_V4 =
            Pattern.compile("^[0-9a-fA-F]{8}-[0-9a-fA-F]{4}-4[0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}$");
    static final Pattern OBJECT_ID = Pattern.compile("^[0-9a-fA-F]{24}$");

    private static final int MAX_EMAIL_LENGTH = 254;
    private static final int DATE_LENGTH = 10;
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
        return text.length() == DATE_LENGTH && beginsWithDate(text);
    }

    static boolean isDatetime(String text) {
        return text.length() > DATE_LENGTH
                && beginsWithDate(text)
                && (isUtcTime(text)
                        || TIME.matcher(text).region(DATE_LENGTH, text.length()).matches());
    }

    private static boolean beginsWithDate(String text) {
        int year = number(text, 0, 4);
        int month = number(text, 5, 7);
        int day = number(text, 8, 10);
        return text.charAt(4) == '-'
                && text.charAt(7) == '-'
                && year >= 0
                && month >= 1
                && month <= 12
                && day >= 1
                && day <= Month.of(month).length(Year.isLeap(year));
    }

    /** The form that most programs write, as in {@code T09:00:00.123Z}. It is spared the pattern. */
    private static boolean isUtcTime(String text) {
        int zone = text.length() - 1;
        boolean fractionFits =
                zone == 19 || (zone > 20 && zone <= 29 && text.charAt(19) == '.' && number(text, 20, zone) >= 0);
        return fractionFits
                && text.charAt(zone) == 'Z'
                && text.charAt(10) == 'T'
                && text.charAt(13) == ':'
                && text.charAt(16) == ':'
                && isBelow(24, number(text, 11, 13))
                && isBelow(60, number(text, 14, 16))
                && isBelow(60, number(text, 17, 19));
    }

    private static boolean isBelow(int limit, int number) {
        return number >= 0 && number < limit;
    }

    /** The value of up to nine ASCII digits, or -1. */
    private static int number(String text, int from, int to) {
        int value = 0;
        for (int i = from; i < to; i++) {
            int digit = text.charAt(i) - '0';
            if (digit < 0 || digit > 9) {
                return -1;
            }
            value = value * 10 + digit;
        }
        return value;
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
