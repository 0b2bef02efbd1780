package dev.usher.pql;

import dev.usher.xdm.Event;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What passed one {@link Sieve} of one profile's events, oldest first. Owned by one thread at a time. */
public final class Series {
    private static final int OVERHEAD_BYTES = 128;

    private final Sieve sieve;
    private long[] times = {};
    /** Null when each entry counts as one. */
    private double @Nullable [] values;

    private int first;
    private int end;

    Series(Sieve sieve, boolean withValues) {
        this.sieve = sieve;
        this.values = withValues ? new double[0] : null;
    }

    /**
     * Takes in events that arrived after all the others, whenever they happened.
     *
     * @throws TooCostly after which the series is of no use
     */
    public void add(List<Event> events, ZoneId zone) {
        Run run = Run.timeless(zone);
        events.forEach(event ->
                sieve.entriesOf(run, event, value -> insert(event.timestamp().toEpochMilli(), value)));
    }

    /** Lets go of the profile's oldest events. */
    public void drop(List<Event> oldest, ZoneId zone) {
        Run run = Run.timeless(zone);
        oldest.forEach(event -> sieve.entriesOf(run, event, value -> first++));
    }

    public int bytes() {
        return OVERHEAD_BYTES + times.length * (values == null ? Long.BYTES : Long.BYTES + Double.BYTES);
    }

    private void insert(long time, double value) {
        if (end == times.length) {
            int limit = end + Math.max(4, size() / 4);
            times = Arrays.copyOfRange(times, first, limit);
            values = values == null ? null : Arrays.copyOfRange(values, first, limit);
            end -= first;
            first = 0;
        }
        int at = first + countBefore(time + 1);
        System.arraycopy(times, at, times, at + 1, end - at);
        times[at] = time;
        if (values != null) {
            System.arraycopy(values, at, values, at + 1, end - at);
            values[at] = value;
        }
        end++;
    }

    int size() {
        return end - first;
    }

    long time(int index) {
        return times[first + index];
    }

    int countBefore(long time) {
        int low = 0;
        for (int high = size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (time(middle) < time) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Adds the entries one by one, so that it rounds just as a sum of the events does. */
    double total(double start, int from, int to) {
        if (values == null) {
            return start + to - from;
        }
        double total = start;
        for (int i = first + from; i < first + to; i++) {
            total += values[i];
        }
        return total;
    }
}
