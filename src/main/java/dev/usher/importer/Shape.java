package dev.usher.importer;

import dev.usher.xdm.IdentityMap;
import java.text.Normalizer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a cell looks like, whether or not it is a usable address. The first shape that fits is the cell's. */
enum Shape {
    EMAIL("[^@]*[\\p{L}\\d][^@\\p{L}\\d]*@.+"),
    SHA256("\\p{XDigit}{64}"),
    ECID("\\d{38}"),
    /** An MD5, a SHA-1 or a SHA-512. */
    OTHER_HASH("\\p{XDigit}{32}|\\p{XDigit}{40}|\\p{XDigit}{128}"),
    UUID("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}"),
    /** What a spreadsheet leaves of a long number. */
    ROUNDED("\\d([.,]\\d+)?E\\+\\d\\d|\\d[.,]\\d+E\\d\\d?"),
    DATE("(\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?|\\d\\d?[-/.]\\d\\d?[-/.]\\d{4})(T?\\d\\d?:.*)?"),
    FLAG("true|false|yes|no|[yn01]"),
    IP_ADDRESS("\\d{1,3}(\\.\\d{1,3}){3}"),
    /** Written as only phone numbers are. */
    PHONE("(['(]?(tel:)?\\+|1?\\()([-()./]*\\d){7,17}((x|ext\\.?)\\d+)?|(1[-.])?\\d{3}[-.]\\d{3}[-.]\\d{4}"),
    /** A phone number without its country code, or some other number. */
    DIGITS("([-()./]*\\d){7,17}"),
    TEXT(".*");

    private static final Pattern UNSEEN = Pattern.compile("[\\p{Z}\\p{Cc}\\p{Cf}]");
    private static final Pattern DASH = Pattern.compile("\\p{Pd}");

    private final Pattern pattern;

    Shape(String pattern) {
        this.pattern = Pattern.compile(pattern, Pattern.CASE_INSENSITIVE);
    }

    static Shape of(String cell) {
        if (cell.length() > IdentityMap.MAX_ID_BYTES) {
            return TEXT;
        }
        String seen = DASH.matcher(visible(Normalizer.normalize(cell, Normalizer.Form.NFKC)))
                .replaceAll("-");
        return Stream.of(values())
                .filter(shape -> shape.pattern.matcher(seen).matches())
                .findFirst()
                .orElse(TEXT);
    }

    /** Without spaces and invisible marks. */
    static String visible(String cell) {
        return UNSEEN.matcher(cell).replaceAll("");
    }

    boolean mayBeAnAddress() {
        return this != TEXT && this != DATE && this != FLAG && this != IP_ADDRESS;
    }

    /** Whether it is an address whatever its column is called. */
    boolean isAnAddress() {
        return this == EMAIL || this == PHONE;
    }
}
