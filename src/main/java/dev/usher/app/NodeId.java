package dev.usher.app;

import dev.usher.access.PrivateFile;
import dev.usher.access.Secrets;
import dev.usher.xdm.Sha256;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/** Names a node by its data folder, which only one process can hold. A copy of the folder gets another name. */
final class NodeId {
    private NodeId() {}

    static String of(DataFolder folder) {
        Path file = folder.resolve("node.id");
        String salt = PrivateFile.readOrCreate(file, Secrets::newToken);
        try {
            // The file's key is its device and inode, which a copy does not share.
            Object place = Files.readAttributes(file, BasicFileAttributes.class).fileKey();
            return "usher-"
                    + Sha256.hex(salt + place + file.toRealPath() + System.getenv("HOSTNAME"))
                            .substring(0, 12);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
