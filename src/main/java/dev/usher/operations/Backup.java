package dev.usher.operations;

import static java.util.Objects.requireNonNull;

import dev.usher.activation.Restores;
import dev.usher.db.Copies;
import dev.usher.db.Database;
import dev.usher.json.BadInput;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A zip of the database as a SQLite file, whichever kind it came from, with the key and token if the data folder holds
 * them. Each file appears whole or not at all, readable only by its owner.
 *
 * @param postgresql null for SQLite in the folder
 */
public record Backup(Path folder, @Nullable String postgresql) {
    public static final String DATABASE = "usher.db";
    public static final String KEY = "secret.key";
    public static final String TOKEN = "admin.token";

    /** Returns whether the key is in it. */
    public boolean write(Path target) throws IOException {
        if (Files.exists(target)) {
            throw new BadInput(target + " exists already. Choose another name.");
        }
        if (postgresql == null && !Files.exists(folder.resolve(DATABASE))) {
            throw new BadInput(
                    "There is no " + DATABASE + " in " + folder + ". Give the server's --data-dir, or its --database.");
        }
        Path copy = draftBeside(target);
        Path zip = draftBeside(target);
        try {
            if (postgresql == null) {
                Copies.sqliteToFile(folder.resolve(DATABASE), copy);
            } else {
                Copies.postgresqlToFile(postgresql, copy);
            }
            try (ZipOutputStream out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(zip)))) {
                add(out, DATABASE, copy);
                add(out, KEY, folder.resolve(KEY));
                add(out, TOKEN, folder.resolve(TOKEN));
            }
            publish(zip, target);
        } finally {
            Files.deleteIfExists(copy);
            Files.deleteIfExists(zip);
        }
        return Files.exists(folder.resolve(KEY));
    }

    private static void add(ZipOutputStream zip, String name, Path file) throws IOException {
        if (Files.exists(file)) {
            zip.putNextEntry(new ZipEntry(name));
            Files.copy(file, zip);
        }
    }

    /** The caller holds the folder. */
    public void restore(Path source, Instant now) throws IOException {
        if (Files.exists(folder.resolve(DATABASE))) {
            throw new BadInput(folder + " holds a database already. Restore into an empty folder, with --data-dir.");
        }
        Map<String, Path> drafts = new LinkedHashMap<>();
        try (ZipFile zip = new ZipFile(source.toFile())) {
            for (String name : List.of(KEY, TOKEN, DATABASE)) {
                extract(zip, name, drafts);
            }
            Path copy = Optional.ofNullable(drafts.get(DATABASE))
                    .orElseThrow(() -> new ZipException("it has no " + DATABASE));
            Path key = drafts.get(KEY);
            if (key != null && Files.exists(folder.resolve(KEY)) && Files.mismatch(key, folder.resolve(KEY)) >= 0) {
                throw new BadInput(
                        folder + " holds another " + KEY + ". Restore into an empty folder, with --data-dir.");
            }
            try (Database restored = Database.sqlite(copy)) {
                restored.run(tx -> Restores.record(tx, now));
            }
            if (postgresql != null) {
                Copies.fileToPostgresql(copy, postgresql);
            }
            for (Map.Entry<String, Path> draft : drafts.entrySet()) {
                if (postgresql == null || !draft.getKey().equals(DATABASE)) {
                    publish(draft.getValue(), folder.resolve(draft.getKey()));
                }
            }
        } catch (ZipException e) {
            throw new BadInput(source + " is not a whole Usher backup: " + e.getMessage());
        } finally {
            for (Path draft : drafts.values()) {
                Files.deleteIfExists(draft);
            }
        }
    }

    private void extract(ZipFile zip, String name, Map<String, Path> drafts) throws IOException {
        ZipEntry entry = zip.getEntry(name);
        if (entry != null) {
            Path draft = draftBeside(folder.resolve(name));
            drafts.put(name, draft);
            try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
                    OutputStream out = Files.newOutputStream(draft)) {
                in.transferTo(out);
                if (in.getChecksum().getValue() != entry.getCrc()) {
                    throw new ZipException(name + " is damaged");
                }
            }
        }
    }

    /** The caller holds the folder. The file is set aside, so that no server sends the same deliveries from it. */
    public Path moveToPostgresql() throws IOException {
        Path file = folder.resolve(DATABASE);
        if (!Files.exists(file)) {
            throw new BadInput("There is no " + DATABASE + " in " + folder + ". Give the server's --data-dir.");
        }
        Copies.fileToPostgresql(file, requireNonNull(postgresql));
        return Files.move(file, folder.resolve(DATABASE + ".moved"), StandardCopyOption.REPLACE_EXISTING);
    }

    private static Path draftBeside(Path file) throws IOException {
        return Files.createTempFile(file.toAbsolutePath().getParent(), "usher", ".part");
    }

    private static void publish(Path draft, Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
            channel.force(true);
        }
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }
}
