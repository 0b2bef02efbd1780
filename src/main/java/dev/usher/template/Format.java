package dev.usher.template;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** What a template produces, which decides how its values are escaped. */
public enum Format {
    JSON,
    JSON_LINES,
    XML,
    FORM,
    TEXT,
    URL,
    QUERY,
    HEADER;

    private static final Pattern JSON_START = Pattern.compile("[{\"]|\\[\\s*+[\\[{\"\\],]");
    private static final Pattern XML_START = Pattern.compile("<[?A-Za-z]");

    public static Format ofContentType(String contentType) {
        String type = contentType.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
        if (type.matches(".*(ndjson|jsonl|jsonlines)")) {
            return JSON_LINES;
        } else if (type.endsWith("json")) {
            return JSON;
        } else if (type.endsWith("xml")) {
            return XML;
        }
        return type.endsWith("x-www-form-urlencoded") ? FORM : TEXT;
    }

    static Format apparentIn(String ownText) {
        String text = ownText.strip();
        if (JSON_START.matcher(text).lookingAt()) {
            return JSON;
        } else if (XML_START.matcher(text).lookingAt()) {
            return XML;
        }
        return text.matches("https?://\\S*") ? URL : TEXT;
    }

    Optional<Flaw> flawIn(String output) {
        return switch (this) {
            case JSON -> Flaw.inJson(output);
            case JSON_LINES -> Flaw.inJsonLines(output);
            case XML -> Flaw.inXml(output);
            default -> Optional.empty();
        };
    }

    Sink newSink() {
        return switch (this) {
            case JSON, JSON_LINES -> new JsonSink();
            case XML -> new XmlSink();
            case URL -> new UrlSink();
            case FORM -> new Sink.Uniform(this, "&=", text -> URLEncoder.encode(text, UTF_8));
            case QUERY -> new Sink.Uniform(this, "&=", UrlSink::encode);
            case HEADER -> new Sink.Uniform(this, "", text -> UrlSink.encodeUnless(text, c -> c >= ' ' && c <= '~'));
            case TEXT -> new Sink.Uniform(this, "", text -> text);
        };
    }
}
