package dev.usher.testkit;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * Runs the server from the {@code usher.jar} inside the kit's jar, in a class loader that shares only this package with
 * the test. So the project's libraries, logging and Flyway migrations never meet Usher's.
 */
final class ServerLoader {
    private static final String KIT = "dev.usher.embedded.EmbeddedKit";
    private static final ClassLoader SERVER = load();

    private ServerLoader() {}

    static UsherKit start(List<String> options, Map<String, String> environment, Duration timeout) {
        Thread thread = Thread.currentThread();
        ClassLoader tests = thread.getContextClassLoader();
        // The server's libraries look things up through it, and the threads that they start inherit it.
        thread.setContextClassLoader(SERVER);
        try {
            return (UsherKit) SERVER.loadClass(KIT)
                    .getConstructor(List.class, Map.class, Duration.class)
                    .newInstance(options, environment, timeout);
        } catch (InvocationTargetException e) {
            throw new IllegalStateException(
                    "Usher did not start: " + e.getTargetException().getMessage(), e.getTargetException());
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("The test kit has no server in it. Depend on dev.usher:usher-testkit.", e);
        } finally {
            thread.setContextClassLoader(tests);
        }
    }

    private static ClassLoader load() {
        ClassLoader own = ServerLoader.class.getClassLoader();
        try (InputStream packed = ServerLoader.class.getResourceAsStream("usher.jar")) {
            if (packed == null) {
                // In Usher's own build, the server's classes lie beside the kit's.
                return own;
            }
            // It looks for JDBC drivers only once, and must find the project's.
            DriverManager.getDrivers();
            Path jar = Files.createTempFile("usher-testkit", ".jar");
            jar.toFile().deleteOnExit();
            Files.copy(packed, jar, StandardCopyOption.REPLACE_EXISTING);
            return new URLClassLoader("usher", new URL[] {jar.toUri().toURL()}, new JdkAndKit(own));
        } catch (IOException e) {
            throw new UncheckedIOException("The test kit cannot unpack Usher into the temp folder", e);
        }
    }

    private static final class JdkAndKit extends ClassLoader {
        private final ClassLoader kit;

        JdkAndKit(ClassLoader kit) {
            super(ClassLoader.getPlatformClassLoader());
            this.kit = kit;
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (!name.startsWith(ServerLoader.class.getPackageName() + ".")) {
                throw new ClassNotFoundException(name);
            }
            return kit.loadClass(name);
        }
    }
}
