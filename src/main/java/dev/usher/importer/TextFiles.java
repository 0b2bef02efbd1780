package dev.usher.importer;

import dev.usher.json.BadInput;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.util.Optional;

/** Small text files, decoded as imported ones are. */
public final class TextFiles {
    private TextFiles() {}

    /** Takes up to 1 MB of Unicode or Windows-1252. Line ends become LF. */
    public static String decode(byte[] bytes) {
        try (Text text = Text.open(() -> new ByteArrayInputStream(bytes), Optional.empty())) {
            StringWriter whole = new StringWriter();
            text.transferTo(whole);
            return whole.toString().replaceFirst("^\uFEFF+", "").replaceAll("\r+\n?", "\n");
        } catch (CharacterCodingException | BadInput e) {
            throw new BadInput("The file is not UTF-8, UTF-16 or Windows-1252 throughout. Save it as UTF-8.");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
