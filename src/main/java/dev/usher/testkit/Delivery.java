package dev.usher.testkit;

import java.util.List;
import java.util.Optional;

/** One request to a destination, as of its latest attempt. Secrets in it are masked. */
public interface Delivery {
    /** Sent as the header {@code webhook-id}, the same in every attempt. */
    String id();

    String method();

    String url();

    /** By its name in any letter case. */
    Optional<String> header(String name);

    String body();

    /** The text at a JSON pointer in the body, such as {@code /profiles/0/ecid}. Fails the test if nothing is there. */
    String json(String pointer);

    int profileCount();

    /** The status that each attempt got, oldest first; 0 where no response came. */
    List<Integer> statuses();

    /** The body of the latest response; empty if there was none. */
    String responseBody();
}
