package dev.usher.register;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/**
 * One row of the register. Its texts are keyed hashes.
 *
 * @param person the identity that speaks for whoever refused; only a yes from them lifts it
 * @param device the device on which it was given with nobody's id, and on which it can be taken back; else empty
 * @param locator the fingerprint of the address's key, under a keyed mask
 */
public record Refusal(
        String address, Purpose purpose, Kind kind, String person, String device, Instant at, long locator) {
    public enum Kind {
        /** Bars whichever profile holds the address. */
        PERSON,
        /** As {@link #PERSON}, of someone erased. {@code device} names their account, if they had one. */
        ERASED,
        /** The address is, or was, that of someone who refused. */
        ADDRESS,
        /** The refusal was for this address alone. */
        ID_SPECIFIC,
        /** From a do-not-contact list. Bars whichever profile holds the address, and no yes lifts it. */
        LISTED
    }

    boolean barsHolder() {
        return kind != Kind.ADDRESS && kind != Kind.ID_SPECIFIC;
    }

    /** What tells it from other rows. */
    List<Object> key() {
        return List.of(address, purpose, kind, person, device);
    }

    Refusal as(Kind newKind, String newPerson, String newDevice) {
        return new Refusal(address, purpose, newKind, newPerson, newDevice, at, locator);
    }

    /** For users, without the address. */
    public String reason() {
        String when = " at " + at.truncatedTo(ChronoUnit.SECONDS);
        return switch (kind) {
            case PERSON, ERASED ->
                "The viewer opted out by consents." + purpose.field() + when
                        + (device.isEmpty() || kind == Kind.ERASED ? "" : ", on a device")
                        + ". Only a later yes from the same person lifts that.";
            case ADDRESS -> "Someone who has or had this address opted out by consents." + purpose.field() + when + ".";
            case ID_SPECIFIC ->
                "The viewer opted out, by consents.idSpecific, of " + purpose.field() + " for this address" + when
                        + ".";
            case LISTED -> "The address was put on the do-not-contact list" + when + ".";
        };
    }
}
