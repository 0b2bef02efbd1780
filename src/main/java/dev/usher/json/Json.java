package dev.usher.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;

/** {@link #parse} is for what users send; {@link #read} is for what Usher stored itself. */
public final class Json {
    public static final int MAX_DEPTH = 64;
    private static final int MAX_NUMBER_DIGITS = 100;

    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .addModule(new JavaTimeModule())
            .addModule(new SimpleModule()
                    .addSerializer(Instant.class, new InstantWriter())
                    .addDeserializer(Instant.class, new InstantReader()))
            .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .defaultPropertyInclusion(
                    JsonInclude.Value.construct(JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
            .build();

    private static final ObjectReader LIMITED = new ObjectMapper(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(MAX_DEPTH)
                            .maxNumberLength(MAX_NUMBER_DIGITS)
                            .build())
                    .build())
            .reader()
            .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private static final ClassValue<ObjectReader> READERS = new ClassValue<>() {
        @Override
        protected ObjectReader computeValue(Class<?> type) {
            return MAPPER.readerFor(type);
        }
    };
    private static final ClassValue<ObjectWriter> WRITERS = new ClassValue<>() {
        @Override
        protected ObjectWriter computeValue(Class<?> type) {
            return MAPPER.writerFor(type);
        }
    };

    private Json() {}

    private static final class InstantWriter extends JsonSerializer<Instant> {
        @Override
        public void serialize(Instant value, JsonGenerator out, SerializerProvider provider) throws IOException {
            out.writeString(Instants.write(value));
        }
    }

    private static final class InstantReader extends JsonDeserializer<Instant> {
        @Override
        public Instant deserialize(JsonParser in, DeserializationContext context) throws IOException {
            return Instants.read(in.getText());
        }
    }

    /** Parses a user's document in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. */
    public static JsonNode parse(byte[] document) {
        JsonNode tree = parse(() -> LIMITED.readTree(document));
        if (tree.isMissingNode()) {
            throw new Malformed("The document is empty; JSON was expected.");
        }
        return tree;
    }

    /** Parses a user's file of records: an array, or one value after another. Trailing commas are forgiven. */
    public static List<JsonNode> parseRecords(byte[] file) {
        return parse(() -> LIMITED.without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                .with(JsonReadFeature.ALLOW_TRAILING_COMMA)
                .forType(JsonNode.class)
                .<JsonNode>readValues(file)
                .readAll());
    }

    private interface Parsing<T> {
        T run() throws IOException;
    }

    private static <T> T parse(Parsing<T> parsing) {
        try {
            return parsing.run();
        } catch (StreamConstraintsException e) {
            throw new Malformed("The JSON is over a limit: it may nest " + MAX_DEPTH + " levels deep, with numbers of "
                    + MAX_NUMBER_DIGITS + " digits and keys of 50,000 characters.");
        } catch (JsonProcessingException e) {
            throw new Malformed(describe(e));
        } catch (IOException e) {
            throw new Malformed("The JSON cannot be decoded; save it as UTF-8.");
        }
    }

    public static JsonNode parse(String document) {
        return parse(document.getBytes(UTF_8));
    }

    private static String describe(JsonProcessingException error) {
        JsonLocation at = error.getLocation();
        String where = at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
        String cause = error.getOriginalMessage();
        if (cause.startsWith("Invalid UTF-8")) {
            cause = "the text is not UTF-8; save it as UTF-8";
        } else if (cause.startsWith("Trailing token")) {
            cause = "more text follows the end of the document";
        }
        return "Invalid JSON" + where + ": " + cause.replaceAll("(?s) ?\\((start marker|for \\w+ starting) at .*", "");
    }

    public static JsonNode read(String stored) {
        return read(stored, JsonNode.class);
    }

    public static ObjectNode readObject(String stored) {
        return read(stored, ObjectNode.class);
    }

    public static <T> T read(String stored, Class<T> type) {
        try {
            return type.cast(READERS.get(type).readValue(stored));
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static <T> List<T> readList(String stored, Class<T> type) {
        try {
            return MAPPER.readerForListOf(type).readValue(stored);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Writes trees, records, maps and lists. Instants become ISO text; null record fields are left out. */
    public static String write(Object value) {
        try {
            return WRITERS.get(value.getClass()).writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static JsonNode tree(Object value) {
        return MAPPER.valueToTree(value);
    }

    public static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    public static ArrayNode array() {
        return MAPPER.createArrayNode();
    }

    /** The input is not JSON at all, as opposed to JSON with a wrong field. */
    public static final class Malformed extends BadInput {
        private static final long serialVersionUID = 1L;

        Malformed(String reason) {
            super(reason);
        }
    }
}
