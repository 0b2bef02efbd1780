package dev.usher.pql;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.xdm.Event;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One evaluation, owned by one thread.
 *
 * <p>Whatever looks at {@link #now} must call {@link #changesAt} with the first instant at which it would answer
 * otherwise. Until the earliest such instant a new evaluation would take the same path to the same result.
 */
final class Run {
    static final long MAX_STEPS = 10_000_000;
    static final int MAX_ITEMS = 100_000;

    /** The steps charged for each entry of a map or set, so that the step limit bounds memory too. */
    static final int ENTRY_COST = 16;

    private static final long NEVER = Long.MAX_VALUE;

    final long now;
    final ZoneId zone;

    private final Subject subject;
    private @Nullable JsonNode profile;
    private @Nullable List<Event> events;
    private @Nullable Object[] slots = new Object[4];
    private @Nullable Memo[] memos = new Memo[4];
    private long stepsLeft;
    private long next = NEVER;

    private record Memo(@Nullable Object value, long next) {}

    Run(Subject subject, Instant now, ZoneId zone, long steps) {
        this.subject = subject;
        this.now = now.toEpochMilli();
        this.zone = zone;
        this.stepsLeft = steps;
    }

    /** For code that reads nothing but what is bound. */
    static Run timeless(ZoneId zone) {
        return new Run(Subject.BLANK, Instant.EPOCH, zone, MAX_STEPS);
    }

    @Nullable
    Series series(Sieve sieve) {
        return subject.series(sieve);
    }

    JsonNode profile() {
        if (profile == null) {
            profile = subject.profile();
        }
        return profile;
    }

    List<Event> events() {
        if (events == null) {
            events = subject.events();
        }
        return events;
    }

    boolean inAudience(String audienceId) {
        return subject.inAudience(audienceId);
    }

    @Nullable
    Object slot(int slot) {
        return slots[slot];
    }

    void bind(int slot, @Nullable Object value) {
        if (slot >= slots.length) {
            slots = Arrays.copyOf(slots, 2 * slot);
        }
        slots[slot] = value;
    }

    void spend(long steps) {
        stepsLeft -= steps;
        if (stepsLeft < 0) {
            throw new TooCostly(String.format(Locale.ROOT, "takes more than %,d steps", MAX_STEPS));
        }
    }

    /** Adds to a list that the rule builds. Lists never hold missing values. */
    void add(List<Object> list, @Nullable Object item) {
        spend(1);
        if (item != null) {
            if (list.size() == MAX_ITEMS) {
                throw new TooCostly(String.format(Locale.ROOT, "builds a list of more than %,d items", MAX_ITEMS));
            }
            list.add(item);
        }
    }

    void changesAt(long instant) {
        next = Math.min(next, Math.max(instant, now + 1));
    }

    @Nullable
    Instant nextChange() {
        return next == NEVER ? null : Instant.ofEpochMilli(next);
    }

    /**
     * Whether any operand gives {@code decisive}: true for {@code or}, false for {@code and}. That operand settles
     * the matter for as long as it stays the same, so the changes of those before it are forgotten.
     */
    boolean anyGives(boolean decisive, Code[] operands) {
        long outer = next;
        long all = outer;
        for (Code operand : operands) {
            spend(1);
            next = outer;
            if (operand.holds(this) == decisive) {
                return true;
            }
            all = Math.min(all, next);
        }
        next = all;
        return false;
    }

    /** Evaluates once in a run. The change is noted on each use, as {@link #anyGives} may have forgotten it. */
    @Nullable
    Object once(int index, Code code) {
        Memo memo = index < memos.length ? memos[index] : null;
        if (memo == null) {
            long outer = next;
            next = NEVER;
            Object value = code.value(this);
            memo = new Memo(value, next);
            next = outer;
            if (index >= memos.length) {
                memos = Arrays.copyOf(memos, 2 * index);
            }
            memos[index] = memo;
        }
        next = Math.min(next, memo.next());
        return memo.value();
    }
}
