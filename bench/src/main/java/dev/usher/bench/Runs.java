package dev.usher.bench;

import java.time.Duration;
import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** How often and for how long a thing is measured. */
record Runs(int count, Duration length, Duration warmUp) {
    Runs withWarmUp(Duration other) {
        return new Runs(count, length, other);
    }

    /** The median of the runs that follow a warm-up. */
    double warmMedian(String name, ToDoubleFunction<Duration> run) {
        System.err.println(Report.text("%s, warming up: %,.1f", name, run.applyAsDouble(warmUp)));
        return median(name, () -> run.applyAsDouble(length));
    }

    double median(String name, DoubleSupplier run) {
        return median(name, DoubleStream.generate(run).limit(count).toArray());
    }

    static double median(String name, double[] values) {
        System.err.println(name + ": "
                + Arrays.stream(values)
                        .mapToObj(value -> Report.text("%,.1f", value))
                        .collect(Collectors.joining("  ")));
        double[] sorted = Arrays.stream(values).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    static double perSecond(long count, long nanos) {
        return count * 1e9 / nanos;
    }
}
