package dev.usher.media;

import java.util.ArrayList;
import java.util.List;

/** A union of ranges of milliseconds. Past a bound on their number, the two that lie closest are joined. */
@Stored
final class Ranges {
    private static final int MAX_RANGES = 200;

    /** Start, end, start, end, and so on, ascending. */
    private List<Long> bounds = new ArrayList<>();

    /** Leaves out the gaps that joining has closed. */
    private long total;

    void add(long from, long to) {
        if (to <= from) {
            return;
        }
        total += to - from - overlap(from, to);
        int first = 0;
        while (first < bounds.size() && bounds.get(first + 1) < from) {
            first += 2;
        }
        int last = first;
        while (last < bounds.size() && bounds.get(last) <= to) {
            last += 2;
        }
        List<Long> touched = bounds.subList(first, last);
        List<Long> joined = touched.isEmpty()
                ? List.of(from, to)
                : List.of(Math.min(from, touched.get(0)), Math.max(to, touched.get(touched.size() - 1)));
        touched.clear();
        touched.addAll(joined);
        if (bounds.size() > 2 * MAX_RANGES) {
            joinClosest();
        }
    }

    private void joinClosest() {
        int closest = 1;
        for (int end = 3; end < bounds.size() - 1; end += 2) {
            if (bounds.get(end + 1) - bounds.get(end) < bounds.get(closest + 1) - bounds.get(closest)) {
                closest = end;
            }
        }
        bounds.subList(closest, closest + 2).clear();
    }

    long overlap(long from, long to) {
        long sum = 0;
        for (int i = 0; i < bounds.size(); i += 2) {
            sum += Math.max(0, Math.min(to, bounds.get(i + 1)) - Math.max(from, bounds.get(i)));
        }
        return sum;
    }

    long total() {
        return total;
    }
}
