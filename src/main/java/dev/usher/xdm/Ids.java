package dev.usher.xdm;

import java.time.Instant;
import java.util.UUID;

/** New random ids. */
public final class Ids {
    private Ids() {}

    /** 32 hex digits. */
    public static String hex() {
        return UUID.randomUUID().toString().replace("-", "");
    }

    /** A version 7 UUID. Those sort by time, and so are cheap to index. */
    static String timeOrdered(Instant now) {
        UUID random = UUID.randomUUID();
        return new UUID(
                        now.toEpochMilli() << 16 | 0x7000 | (random.getMostSignificantBits() & 0xfff),
                        random.getLeastSignificantBits())
                .toString();
    }
}
