package dev.usher.app;

import dev.usher.access.PrivateFile;
import dev.usher.json.BadInput;
import dev.usher.operations.Backup;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.function.Supplier;
import java.util.stream.Stream;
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
            checkOwnFiles();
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
        SqliteLibrary.load(path);
    }

    /** Files that another user made, as after one run with sudo, would fail later and obscurely. */
    private void checkOwnFiles() {
        Stream.of("", "-wal", "-shm")
                .map(end -> path.resolve(Backup.DATABASE + end))
                .filter(file -> !Files.isWritable(file))
                .filter(Files::exists)
                .findFirst()
                .ifPresent(file -> {
                    throw new BadInput("This user may not write " + file
                            + ". Change the owner of the data folder's files, or choose another --data-dir.");
                });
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
