package dev.usher.delivery;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.xdm.Identity;
import java.util.List;

/**
 * One entry of a request, such as a profile in the shape that templates see.
 *
 * @param subject items with the same subject count as one profile
 * @param identities as the destination knows them
 */
public record Item(String subject, List<Identity> identities, List<String> audienceIds, ObjectNode content) {}
