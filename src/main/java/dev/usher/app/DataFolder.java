package dev.usher.app;

import dev.usher.access.PrivateFile;
import dev.usher.json.BadInput;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The data folder, held by this process alone until it is closed. */
final class DataFolder implements AutoCloseable {
    private final Path path;
    private final FileChannel lock;

    DataFolder(Path path) {
        this.path = path;
        try {
            if (!Files.isDirectory(path)) {
                Files.createDirectories(path);
                if (path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                    Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwx------"));
                }
            }
            lock = FileChannel.open(path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (!tryLock(lock)) {
                lock.close();
                throw new BadInput("Another Usher server is using the data folder " + path
                        + ". Stop it, or choose another with --data-dir.");
            }
        } catch (IOException e) {
            throw new BadInput("Cannot write to the data folder " + path
                    + ". Check its permissions, or choose another with --data-dir.");
        }
    }

    private static boolean tryLock(FileChannel channel) throws IOException {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            return false;
        }
    }

    Path resolve(String name) {
        return path.resolve(name);
    }

    /** The given value or, without one, the value in the named file, which is generated the first time. */
    String secret(@Nullable String given, String file, Supplier<String> generate) {
        return given != null && !given.isBlank()
                ? given.strip()
                : PrivateFile.readOrCreate(path.resolve(file), generate);
    }

    @Override
    public String toString() {
        return path.toString();
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
