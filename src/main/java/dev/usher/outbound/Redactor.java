package dev.usher.outbound;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.net.URLEncoder;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.text.StringEscapeUtils;

/** Masks secrets in what is stored or shown. Endpoints echo requests, so a secret's escaped forms are masked too. */
public final class Redactor {
    public static final String MASK = "********";

    /** Masking a shorter one would garble all text, and give the secret away by where it did. */
    private static final int MIN_LENGTH = 4;

    private static final Pattern SCHEME = Pattern.compile("^[A-Za-z]{3,12} (?=\\S)");
    private static final Pattern PARAMETER = Pattern.compile("(?<=[?&])([^=&?]+)=[^&#]+");
    private static final Pattern PASSWORD = Pattern.compile("^(\\w+://[^/?#:]*:)[^/?#]*@");
    private static final Pattern HEX_ESCAPE = Pattern.compile("%\\p{XDigit}{2}|\\\\u\\p{XDigit}{4}");
    private static final Pattern NEVER_ESCAPED = Pattern.compile("[\\w.-]*");

    private final List<String> spellings;

    public Redactor(Collection<String> secrets) {
        spellings = secrets.stream()
                .filter(secret -> secret.length() >= MIN_LENGTH)
                .flatMap(Redactor::spellingsOf)
                .distinct()
                .sorted(Comparator.comparingInt(String::length).reversed())
                .toList();
    }

    private static Stream<String> spellingsOf(String secret) {
        if (NEVER_ESCAPED.matcher(secret).matches()) {
            return Stream.of(secret);
        }
        String form = URLEncoder.encode(secret, UTF_8);
        String xml = StringEscapeUtils.escapeXml10(secret);
        Stream<String> once = Stream.of(
                secret,
                json(secret),
                form,
                form.replace("+", "%20"),
                form.replace("+", "%20").replace("%2F", "/"),
                xml,
                xml.replace("&apos;", "&#39;"),
                xml.replace("&apos;", "&#x27;"),
                xml.replace("&apos;", "'"),
                xml.replace("&apos;", "'").replace("&quot;", "\""));
        // An echo often arrives inside a JSON string.
        return once.flatMap(text -> {
                    String ascii = StringEscapeUtils.escapeJson(text);
                    return Stream.of(text, json(text), ascii, ascii.replace("\\/", "/"));
                })
                .flatMap(text -> Stream.of(
                        text,
                        HEX_ESCAPE
                                .matcher(text)
                                .replaceAll(hex ->
                                        Matcher.quoteReplacement(hex.group().toLowerCase(Locale.ROOT)))));
    }

    private static String json(String text) {
        return new String(JsonStringEncoder.getInstance().quoteAsString(text));
    }

    public String mask(String text) {
        String masked = text;
        for (String spelling : spellings) {
            masked = masked.replace(spelling, MASK);
        }
        return masked;
    }

    public Request mask(Request request) {
        return new Request(
                request.method(), maskUrl(mask(request.url())), mask(request.headers()), mask(request.body()));
    }

    /** Masks what a URL itself marks as secret: a password, and parameters named like one. */
    public static String maskUrl(String url) {
        return PARAMETER
                .matcher(PASSWORD.matcher(url).replaceFirst("$1" + MASK + "@"))
                .replaceAll(parameter -> Header.isSecret(parameter.group(1)) ? "$1=" + MASK : "$0");
    }

    public Response mask(Response response) {
        return new Response(response.status(), mask(response.headers()), mask(response.body()), response.truncated());
    }

    private List<Header> mask(List<Header> headers) {
        return headers.stream()
                .map(header -> new Header(
                        header.name(), Header.isSecret(header.name()) ? schemeOf(header) + MASK : mask(header.value())))
                .toList();
    }

    private static String schemeOf(Header header) {
        Matcher scheme = SCHEME.matcher(header.value());
        return header.name().toLowerCase(Locale.ROOT).endsWith("authorization") && scheme.find() ? scheme.group() : "";
    }
}
