package dev.usher.template;

/** Text that a filter or function has escaped already, and that must not be escaped again for the same format. */
record Encoded(Format format, String text) {

    static boolean isFor(Format format, Object value) {
        return value instanceof Encoded encoded && encoded.format == format;
    }

    @Override
    public String toString() {
        return text;
    }
}
