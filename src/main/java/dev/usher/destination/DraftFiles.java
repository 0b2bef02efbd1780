package dev.usher.destination;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.usher.json.BadInput;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.stream.Stream;

/** Finds and decodes the files of a {@link Draft}. */
final class DraftFiles {
    private static final int MAX_BYTES = 10 * 1024 * 1024;

    private DraftFiles() {}

    static Stream<Path> in(Path path) {
        if (!Files.isDirectory(path)) {
            return Stream.of(path);
        } else if (Files.isDirectory(path.resolve("destinations"))) {
            return Stream.of("destinations", "activations")
                    .map(path::resolve)
                    .filter(Files::isDirectory)
                    .flatMap(DraftFiles::in);
        }
        try (Stream<Path> inside = Files.list(path)) {
            return inside
                    .filter(file -> file.getFileName().toString().matches("(?i)[^.].*\\.(json|peb)"))
                    .sorted()
                    .toList()
                    .stream();
        } catch (IOException e) {
            throw new BadInput(path + " cannot be read. Check its permissions.");
        }
    }

    /** UTF-8, or UTF-16 or UTF-32 as the first bytes show. Line ends become LF, so that output is the same everywhere. */
    static String read(Path file) {
        try (InputStream stream = Files.newInputStream(file)) {
            byte[] bytes = stream.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new BadInput(file + " is over the limit of 10 MB.");
            }
            return charsetOf(bytes)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString()
                    .replaceFirst("^\uFEFF+", "")
                    .replaceAll("\r+\n?", "\n");
        } catch (CharacterCodingException e) {
            throw new BadInput(file + " is not UTF-8 or UTF-16. Save it as UTF-8.");
        } catch (IOException e) {
            throw new BadInput(file + (Files.exists(file) ? " cannot be read as a file." : " does not exist."));
        }
    }

    private static Charset charsetOf(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        if (start.matches("(fffe|..00)0000")) {
            return Charset.forName("UTF-32LE");
        } else if (start.matches("0000....")) {
            return Charset.forName("UTF-32BE");
        } else if (start.matches("(fffe|..00).*")) {
            return StandardCharsets.UTF_16LE;
        }
        return start.matches("(feff|00..).*") ? StandardCharsets.UTF_16BE : UTF_8;
    }
}
