package dev.usher.importer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** The columns of a do-not-contact file whose addresses are listed. */
interface AddressColumns {
    List<String> names();

    /** Refuses the file if they are not the columns that it has, or if only the user can say which they are. */
    void check();

    /** Those of the row that are not empty. */
    List<AddressCell> cells(ObjectNode row);

    /** Whether the file is known to hold no one else's addresses, which a stray separator could move into these. */
    boolean areAllAddresses();
}
