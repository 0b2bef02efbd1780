package dev.usher.destination;

/** The kinds of document that Destination SDK authors write. */
public enum Kind {
    SERVER("destination server"),
    CREDENTIAL("credential"),
    AUDIENCE_TEMPLATE("audience template"),
    DESTINATION("destination");

    private final String label;

    Kind(String label) {
        this.label = label;
    }

    String label() {
        return label;
    }

    String path() {
        return "/" + label.replace(' ', '-') + "s";
    }
}
