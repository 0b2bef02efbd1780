package dev.usher.audience;

import dev.usher.xdm.Identity;
import java.util.List;
import java.util.Set;

/**
 * How a profile stands after something touched it. A profile that is gone has left all of its audiences.
 *
 * @param moved the audiences it entered or left
 * @param confirmed the audiences it stays in after an event that their rules read
 * @param content whether its identities, attributes or consent may differ
 * @param bulk whether it comes of a job that goes through all profiles
 * @param shared its emails and phones that other accounts have too
 */
public record ProfileChange(
        long profileId,
        Set<String> memberOf,
        Set<String> moved,
        Set<String> confirmed,
        boolean content,
        boolean bulk,
        List<Identity> shared) {}
