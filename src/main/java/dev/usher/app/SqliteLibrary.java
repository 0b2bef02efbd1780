package dev.usher.app;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteJDBCLoader;

/**
 * Loads SQLite's native library from a folder that is deleted straight afterwards. Left to itself, the driver deletes its
 * copy only on a clean exit, and fails where the temp folder is read-only or may hold no programs.
 */
final class SqliteLibrary {
    private static final Logger LOG = LoggerFactory.getLogger(SqliteLibrary.class);
    private static final String FOLDER = "org.sqlite.tmpdir";
    private static boolean tried;

    private SqliteLibrary() {}

    /** @param spare is used if the temp folder cannot be */
    static synchronized void load(Path spare) {
        if (!tried && System.getProperty(FOLDER) == null) {
            tried = loadUnder(Path.of(System.getProperty("java.io.tmpdir"))) || loadUnder(spare);
        }
    }

    private static boolean loadUnder(Path parent) {
        try (TemporaryFolder folder = new TemporaryFolder(Files.createTempDirectory(parent, "usher-sqlite"))) {
            File probe = Files.createFile(folder.path().resolve("probe")).toFile();
            if (!probe.setExecutable(true) || !probe.canExecute()) {
                return false;
            }
            System.setProperty(FOLDER, folder.path().toString());
            return SQLiteJDBCLoader.initialize();
        } catch (Exception e) {
            // Opening a database reports it, and a server on PostgreSQL can do without.
            LOG.debug("SQLite cannot be loaded from {}", parent, e);
            return false;
        } finally {
            System.clearProperty(FOLDER);
        }
    }
}
