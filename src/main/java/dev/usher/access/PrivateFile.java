package dev.usher.access;

import dev.usher.json.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.function.Supplier;

/** A generated value kept in a file that only its owner can read. */
public final class PrivateFile {
    private PrivateFile() {}

    public static String readOrCreate(Path file, Supplier<String> generate) {
        try {
            if (!Files.exists(file)) {
                // A temporary file is born with mode 0600, and the move means no one ever reads half of it.
                Path draft = Files.createTempFile(file.toAbsolutePath().getParent(), "new", null);
                Files.writeString(draft, generate.get() + "\n", StandardOpenOption.WRITE, StandardOpenOption.SYNC);
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            }
            return Files.readString(file).strip();
        } catch (IOException e) {
            throw new BadInput("Cannot use " + file + ": " + e);
        }
    }
}
