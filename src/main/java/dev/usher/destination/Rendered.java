package dev.usher.destination;

import dev.usher.outbound.Request;
import java.util.List;

/** A request without its authentication, and a warning for each printed path that was empty. */
public record Rendered(Request request, List<String> warnings) {}
