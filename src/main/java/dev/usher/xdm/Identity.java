package dev.usher.xdm;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** One id in one namespace. Codes match whatever their case, so the namespace is held in lower case. */
public record Identity(String namespace, String id) implements Comparable<Identity> {

    public Identity {
        namespace = namespace.toLowerCase(Locale.ROOT);
    }

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public static Identity fromKey(String key) {
        int colon = key.indexOf(':');
        return new Identity(key.substring(0, colon), key.substring(colon + 1));
    }

    /** The stored form. A namespace code never contains a colon. */
    @JsonValue
    public String key() {
        return namespace + ":" + id;
    }

    @Override
    public int compareTo(Identity other) {
        int byNamespace = namespace.compareTo(other.namespace);
        return byNamespace != 0 ? byNamespace : id.compareTo(other.id);
    }

    @Override
    public String toString() {
        return key();
    }
}
