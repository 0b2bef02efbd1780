package dev.usher.profile;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Tx;
import dev.usher.xdm.Event;
import java.util.List;
import java.util.function.UnaryOperator;

/** Reads through relationships: puts the look-up row that a field refers to beside that field. */
public interface Lookups {
    /** Added to the field's name: {@code favouriteShow} leads to {@code favouriteShowLookup.genre}. */
    String SUFFIX = "Lookup";

    /** Remembers the rows that it has read, so it lasts for one transaction. */
    Reader in(Tx tx);

    interface Reader {
        /** Reads now what the profile could need. The result adds to its merged attributes, and needs no transaction. */
        UnaryOperator<ObjectNode> forAttributes(Profile profile);

        List<Event> addTo(List<Event> events);
    }
}
