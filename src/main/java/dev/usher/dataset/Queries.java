package dev.usher.dataset;

import dev.usher.db.Database;
import dev.usher.http.Problem;
import dev.usher.json.Fields;
import dev.usher.xdm.IdentityMap;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteErrorCode;

/** Runs users' SQL on copies of the datasets that it names, so that it cannot reach Usher's own tables. Thread-safe. */
public final class Queries {
    private static final int MAX_RESULT_ROWS = 1000;
    private static final int MAX_SQL_LENGTH = 10_000;
    private static final int ROWS_PER_PAGE = 500;
    private static final int MAX_PAGES = 400;
    private static final long MAX_COPIED_CHARS = 256L * 1024 * 1024;
    private static final String NAME = "[\\p{L}_][\\p{L}\\p{N}_]*+";
    private static final String INERT = "'[^']*+'|\"[^\"]*+\"|--[^\\n]*+|/\\*(?s:.*?)\\*/";
    private static final Pattern DOTTED = Pattern.compile(INERT + "|(" + NAME + "(?:\\." + NAME + "|\\[\\d+])*+)");

    private final Database database;
    private final Datasets datasets;
    private final Duration timeLimit;
    private final Semaphore turns = new Semaphore(2);

    public record Result(List<String> columns, List<List<@Nullable Object>> rows, List<String> warnings) {}

    public Queries(Database database, Datasets datasets, Duration timeLimit) {
        this.database = database;
        this.datasets = datasets;
        this.timeLimit = timeLimit;
    }

    public Result run(Fields request) {
        String sql = request.text("sql", MAX_SQL_LENGTH);
        if (!sql.replaceAll(INERT, " ").matches("(?is)\\s*(select|with|values)\\b[^;]*[;\\s]*")
                || sql.toLowerCase(Locale.ROOT).contains("pragma_")) {
            throw request.bad("sql", "must be one SELECT statement on datasets");
        }
        if (!turns.tryAcquire()) {
            throw new Problem(429, "Two queries are running already. Try again shortly.");
        }
        try (Scratch scratch = new Scratch()) {
            return run(scratch, sql);
        } catch (SQLException e) {
            throw request.bad("sql", explain(e));
        } finally {
            turns.release();
        }
    }

    private Result run(Scratch scratch, String sql) throws SQLException {
        List<String> warnings = new ArrayList<>();
        Set<String> words = new HashSet<>(List.of(sql.toLowerCase(Locale.ROOT).split("[^\\p{L}\\p{N}_]+")));
        AtomicLong copiedChars = new AtomicLong();
        for (Dataset dataset : datasets.all()) {
            if (words.contains(dataset.table())) {
                Stream<String> declared = datasets.schemaOf(dataset)
                        .tree()
                        .path("properties")
                        .propertyStream()
                        .map(Map.Entry::getKey);
                scratch.addTable(
                        dataset.table(),
                        dataset.schemaId() == null ? Stream.of(IdentityMap.FIELD) : declared,
                        pages(dataset, copiedChars, warnings));
            }
        }
        Map<String, String> written = new HashMap<>();
        String rewritten = DOTTED.matcher(sql).replaceAll(token -> {
            String replacement = token.group(1) == null ? token.group() : intoJson(token.group(1), scratch);
            written.put(replacement, token.group());
            return Matcher.quoteReplacement(replacement);
        });
        Result result = scratch.select(rewritten, MAX_RESULT_ROWS, System.nanoTime() + timeLimit.toNanos(), warnings);
        return new Result(
                result.columns().stream()
                        .map(label -> written.getOrDefault(label, label))
                        .toList(),
                result.rows(),
                warnings);
    }

    private Iterator<List<Rows.Stored>> pages(Dataset dataset, AtomicLong copiedChars, List<String> warnings) {
        AtomicInteger count = new AtomicInteger();
        return Stream.iterate(page(dataset, Long.MAX_VALUE), page -> !page.isEmpty(), page -> {
                    List<Rows.Stored> next =
                            page(dataset, page.get(page.size() - 1).sequence());
                    long chars = copiedChars.addAndGet(
                            page.stream().mapToLong(row -> row.body().length()).sum());
                    if (!next.isEmpty() && (count.incrementAndGet() == MAX_PAGES || chars > MAX_COPIED_CHARS)) {
                        warnings.add("The query saw only the newest rows of " + dataset.table() + ": up to "
                                + MAX_PAGES * ROWS_PER_PAGE + ", or 256 MB.");
                        return List.of();
                    }
                    return next;
                })
                .iterator();
    }

    private List<Rows.Stored> page(Dataset dataset, long before) {
        return database.read(tx -> Rows.before(tx, dataset.id(), before, ROWS_PER_PAGE));
    }

    /** {@code person.name.firstName} reads into the JSON of the column {@code person}, also after a table's name. */
    private static String intoJson(String path, Scratch scratch) {
        String[] steps = path.split("(?=[.\\[])");
        int lead = scratch.hasColumn(steps[0])
                ? 1
                : steps.length > 1 && scratch.hasColumn(steps[1].substring(1)) ? 2 : steps.length;
        String column = String.join("", List.of(steps).subList(0, lead));
        return lead == steps.length ? path : "json_extract(" + column + ", '$" + path.substring(column.length()) + "')";
    }

    private String explain(SQLException error) {
        if (error.getErrorCode() == SQLiteErrorCode.SQLITE_INTERRUPT.code) {
            return "ran for longer than the limit of " + timeLimit.toSeconds() + " seconds";
        }
        String reason = String.valueOf(error.getMessage()).replaceFirst("(?s)^\\[\\w+] [^(]*\\((.*)\\)$", "$1");
        return "failed: " + reason
                + (reason.startsWith("no such table")
                        ? ". The tables are: "
                                + datasets.all().stream().map(Dataset::table).collect(Collectors.joining(", "))
                        : "");
    }
}
