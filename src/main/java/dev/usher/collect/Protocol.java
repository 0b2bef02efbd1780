package dev.usher.collect;

import dev.usher.http.Problem;
import dev.usher.http.Reply;

/** How one inbound protocol answers. */
public interface Protocol {
    /** As users know it. */
    String title();

    /** @param cause a {@link BadInput} if a field is at fault */
    Reply refuse(Inbound request, Problem problem, Throwable cause);

    /** Whether browsers send cookies with it, in which case CORS must name the origin instead of {@code *}. */
    default boolean takesCookies() {
        return false;
    }
}
