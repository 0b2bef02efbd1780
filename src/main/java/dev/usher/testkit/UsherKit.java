package dev.usher.testkit;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;

/**
 * A running server and the mock endpoints, on free loopback ports. Their clock starts at the present and stands still
 * until {@link #advance} moves it. What the server refuses throws {@link IllegalArgumentException} with its reason.
 *
 * <p>The interfaces of this package are for calling, not implementing: they may gain methods.
 */
public interface UsherKit {
    /** Defines an audience by a rule in PQL. */
    Audience audience(String name, String rule);

    /** A ready-made destination, such as {@code webhook} or {@code oauth2-webhook}, set up to call the mock. */
    Destination preset(String name);

    /** The destination in a folder or a file, as {@code usher test} reads it. It calls the URLs that its files name. */
    Destination destination(Path folder);

    /** A viewer whose CRMID is this name, with an ECID, the Email {@code name@example.com} and its Email_LC_SHA256. */
    Viewer viewer(String name);

    /** @param identities namespace code to id */
    Viewer viewer(Map<String, String> identities);

    Instant now();

    /** Moves the clock, so that windows lapse, batches age, retries come due and the mock's tokens expire. */
    void advance(Duration time);

    Mock mock();

    /** The server's base URL, for a player or any route that the kit does not cover. */
    String url();

    String adminToken();
}
