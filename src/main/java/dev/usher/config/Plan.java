package dev.usher.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.activation.Activation;
import dev.usher.destination.EnvSecrets;
import dev.usher.http.Problem;
import dev.usher.json.BadInput;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tries a folder's files on a copy of the set-up, to find every error, what would change, and an order that works. */
final class Plan {
    private final SetUp copy;
    private final EnvSecrets environment;
    private final Runnable progress;
    private final List<String> errors = new ArrayList<>();
    private final Map<ConfigFile, StandIns> before = new HashMap<>();
    private final Map<ConfigFile, Step> steps = new LinkedHashMap<>();

    /**
     * @param document what to save, with any stored secrets that the file stands in for
     * @param before as shown; null for a new thing
     */
    record Step(
            ConfigFile file, ObjectNode document, @Nullable ObjectNode before, ObjectNode after) {
        Report.Change change() {
            return new Report.Change(
                    file.kind.label(),
                    file.name,
                    file.path,
                    before == null,
                    before == null ? List.of() : Difference.between(before, after));
        }
    }

    /** @param progress called before each file */
    Plan(SetUp copy, EnvSecrets environment, Runnable progress) {
        this.copy = copy;
        this.environment = environment;
        this.progress = progress;
    }

    /** The steps that change something. Throws {@link Rejected} with every error. */
    List<Step> steps(Folder folder) {
        List<ConfigFile> files = parse(folder);
        boolean allParsed = errors.isEmpty();
        for (ConfigFile file : files) {
            // A name that the server has twice fails again, and is reported, when the file is tried.
            attempt(() -> copy.find(file.kind, file.name)
                    .ifPresent(id -> before.put(file, StandIns.of(copy, file.kind, id))));
        }
        report(tryInPasses(files), allParsed);
        Rejected.throwIfAny(errors);
        steps.values().forEach(this::checkItHolds);
        copy.activations().newlyPaused().forEach(activation -> checkItResumes(activation, files));
        Rejected.throwIfAny(errors);
        return steps.values().stream()
                .filter(step -> !step.after.equals(step.before))
                .toList();
    }

    /** Every file, once {@link #steps} has passed them. */
    Set<ConfigFile> files() {
        return steps.keySet();
    }

    private List<ConfigFile> parse(Folder folder) {
        Map<List<Object>, ConfigFile> byName = new LinkedHashMap<>();
        for (String path : folder.files().keySet()) {
            try {
                Folder.kindDescribedBy(path)
                        .map(kind -> new ConfigFile(kind, path, folder))
                        .ifPresent(file -> {
                            ConfigFile first = byName.putIfAbsent(List.of(file.kind, file.kind.key(file.name)), file);
                            if (first != null) {
                                errors.add(file.locate(new BadInput(
                                        "The " + file.describe() + " is in " + first.path + " too. Keep one.")));
                            }
                        });
            } catch (BadInput e) {
                errors.add(e.reason());
            }
        }
        if (byName.isEmpty() && errors.isEmpty()) {
            throw new BadInput("The folder has nothing to apply. Its .json files go in folders named "
                    + Stream.of(Kind.values()).map(Kind::folder).collect(Collectors.joining(", ")) + ".");
        }
        return byName.values().stream()
                .sorted(Comparator.comparing(file -> file.kind))
                .toList();
    }

    /** A file may need one that sorts after it, so those that fail are tried again for as long as any other passes. */
    private Map<ConfigFile, RuntimeException> tryInPasses(List<ConfigFile> files) {
        Map<ConfigFile, RuntimeException> failed = new LinkedHashMap<>();
        List<ConfigFile> pending = files;
        while (true) {
            failed.clear();
            for (ConfigFile file : pending) {
                progress.run();
                attempt(() -> steps.put(file, tryOut(file))).ifPresent(error -> failed.put(file, error));
            }
            if (failed.size() == pending.size()) {
                return failed;
            }
            pending = List.copyOf(failed.keySet());
        }
    }

    private Step tryOut(ConfigFile file) {
        StandIns old = before.get(file);
        ObjectNode document = old == null ? file.document : old.restored(file.document, environment);
        if (file.kind == Kind.DESTINATION) {
            StandIns.refuseMasks(document);
        }
        if (old == null || !now(file).stored().equals(document)) {
            copy.put(file.kind, file.name, document);
        }
        StandIns saved = now(file);
        saved.refuseWrittenOut(file.document, document);
        saved.refuseUnmasked(file.document, document);
        return new Step(file, document, old == null ? null : old.shown(), saved.shown());
    }

    private StandIns now(ConfigFile file) {
        return StandIns.of(copy, file.kind, copy.find(file.kind, file.name).orElseThrow());
    }

    private static Optional<RuntimeException> attempt(Runnable work) {
        try {
            work.run();
            return Optional.empty();
        } catch (BadInput | Problem e) {
            return Optional.of(e);
        }
    }

    /** A reference to a file that is itself at fault is no error of its own, unless such references make a circle. */
    private void report(Map<ConfigFile, RuntimeException> failed, boolean allParsed) {
        Set<String> atFault = failed.keySet().stream().map(ConfigFile::describe).collect(Collectors.toSet());
        List<String> waiting = new ArrayList<>();
        failed.forEach((file, error) -> {
            if (!(error instanceof SetUp.Unknown unknown) || (allParsed && !atFault.contains(unknown.described()))) {
                errors.add(file.locate(error));
            } else {
                waiting.add(file.locate(new BadInput(
                        unknown.field(),
                        "needs the " + unknown.described() + ", whose references go round in a circle")));
            }
        });
        if (errors.isEmpty()) {
            errors.addAll(waiting);
        }
    }

    /** Two merge policies that each claim to be the default would undo each other on every apply. */
    private void checkItHolds(Step step) {
        ObjectNode last = now(step.file).shown();
        if (!last.equals(step.after)) {
            errors.add(step.file.locate(new BadInput(
                    "Another file undoes this one: " + String.join(" ", Difference.between(step.after, last)))));
        }
    }

    private void checkItResumes(Activation activation, List<ConfigFile> files) {
        String destination = copy.nameOf(Kind.DESTINATION, activation.settings().destinationId());
        attempt(() -> copy.activations().resume(activation))
                .ifPresent(error -> files.stream()
                        .filter(file -> file.kind == Kind.DESTINATION
                                && file.kind.key(file.name).equals(file.kind.key(destination)))
                        .forEach(file -> errors.add(file.locate(new BadInput("The "
                                + Kind.ACTIVATION.describe(activation.settings().name())
                                + " would no longer fit this destination: " + error.getMessage()
                                + ". Change its file too.")))));
    }
}
