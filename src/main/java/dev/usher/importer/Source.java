package dev.usher.importer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.jspecify.annotations.Nullable;

/** The rows of one file, whatever its format. The content decides the format, never the name. */
interface Source extends Closeable {
    long MAX_UNPACKED_BYTES = 2L * 1024 * 1024 * 1024;

    /** @param flaw why it cannot be a record */
    record Line(long number, ObjectNode values, @Nullable String flaw) {}

    /** The file's bytes, from the start each time. */
    interface Bytes {
        InputStream open() throws IOException;
    }

    /** Null at the end. */
    @Nullable
    Line next() throws IOException;

    /** The format and encoding that were found, in words. */
    String description();

    /** Whether {@code 1.234} is more likely a fraction than a thousand. */
    default boolean pointIsLikely() {
        return true;
    }

    static Source open(Bytes upload, ImportOptions options) throws IOException {
        Bytes bytes = !head(upload).startsWith("\u001f\u008b")
                ? upload
                : () -> BoundedInputStream.builder()
                        .setInputStream(new GZIPInputStream(new BufferedInputStream(upload.open())))
                        .setMaxCount(MAX_UNPACKED_BYTES)
                        .setOnMaxCount((max, count) -> {
                            throw new BadInput("The file unpacks to more than 2 GB. Split it.");
                        })
                        .get();
        String head = head(bytes);
        if (head.startsWith("PK\u0003\u0004")) {
            return Workbook.open(bytes, options);
        } else if (head.startsWith("ÐÏ\u0011à") || head.startsWith("PAR1") || head.startsWith("%PDF")) {
            throw new BadInput("The file is not CSV, TSV, JSON or xlsx. Save it as one of those, without a password.");
        }
        Text text = Text.open(bytes, options.encoding());
        return text.start().matches("(?s)\\s*(\\{|\\[\\s*[{\\]]).*")
                ? new JsonRows(text)
                : Delimited.open(text, options);
    }

    private static String head(Bytes bytes) throws IOException {
        try (InputStream in = bytes.open()) {
            return new String(in.readNBytes(4), StandardCharsets.ISO_8859_1);
        }
    }
}
