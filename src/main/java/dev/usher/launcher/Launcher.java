package dev.usher.launcher;

import java.lang.reflect.InvocationTargetException;

/** The jar's entry point. It alone is compiled for Java 8, so that an old Java can say what is wrong. */
public final class Launcher {
    private Launcher() {}

    public static void main(String[] arguments) throws Throwable {
        try {
            Class.forName("dev.usher.app.Main")
                    .getMethod("main", String[].class)
                    .invoke(null, (Object) arguments);
        } catch (UnsupportedClassVersionError e) {
            System.err.println("usher: Java 17 or later is needed, and this is Java "
                    + System.getProperty("java.version") + ". Install a newer one, or point JAVA_HOME and PATH to it.");
            System.exit(2);
        } catch (InvocationTargetException e) {
            throw e.getTargetException();
        }
    }
}
