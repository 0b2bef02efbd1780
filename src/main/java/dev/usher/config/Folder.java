package dev.usher.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.usher.importer.TextFiles;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The files of a set-up.
 *
 * @param files each one's text, by its path from the folder with {@code /} between names
 * @param skipped files that look like part of a set-up, but are not in a place or format that is read
 */
public record Folder(Map<String, String> files, List<String> skipped) {
    static final String TEMPLATES = "templates";
    static final int MAX_BYTES = 16 * 1024 * 1024;

    private static final int MAX_FILE_BYTES = 1024 * 1024;
    private static final int MAX_FILES = 10_000;
    private static final int MAX_DEPTH = 5;
    private static final Pattern NEARLY = Pattern.compile("(?i)([^/]+/)?[^/]+\\.(json|ya?ml|peb)(\\.txt)?");

    /** The body of a call. */
    static Folder of(Fields given) {
        if (given.names().size() > MAX_FILES) {
            throw tooMany();
        }
        Map<String, String> files = new TreeMap<>();
        List<String> skipped = new ArrayList<>();
        for (String path : given.names()) {
            if (!given.value(path).isTextual() || given.value(path).asText().length() > MAX_FILE_BYTES) {
                throw given.bad(path, "must be the file's text, of up to 1 MB");
            } else if (isRead(path)) {
                files.put(path, given.value(path).asText());
            } else {
                skipped.add(path);
            }
        }
        return new Folder(files, skipped);
    }

    public static Folder read(Path root) {
        Map<String, String> files = new TreeMap<>();
        List<String> skipped = new ArrayList<>();
        List<String> errors = new ArrayList<>();
        long bytes = 0;
        for (String path : list(root)) {
            if (!isRead(path)) {
                if (NEARLY.matcher(path).matches() || kindOf(path).isPresent()) {
                    skipped.add(path);
                }
                continue;
            }
            try {
                byte[] content = bytesOf(root.resolve(path));
                bytes += content.length;
                files.put(path, TextFiles.decode(content));
            } catch (BadInput e) {
                errors.add(path + ": " + e.getMessage());
            }
            if (bytes > MAX_BYTES) {
                throw new BadInput("The files in " + root + " are over the limit of 16 MB together.");
            }
        }
        Rejected.throwIfAny(errors);
        return new Folder(files, skipped);
    }

    private static byte[] bytesOf(Path file) {
        if (!Files.isRegularFile(file)) {
            throw new BadInput("This is not a file, or is a link that leads nowhere.");
        }
        try (InputStream stream = Files.newInputStream(file)) {
            byte[] content = stream.readNBytes(MAX_FILE_BYTES + 1);
            if (content.length > MAX_FILE_BYTES) {
                throw new BadInput("The file is over the limit of 1 MB.");
            }
            return content;
        } catch (IOException e) {
            throw new BadInput("The file cannot be read. Check its permissions.");
        }
    }

    /** Leaves out hidden files and folders, and looks only one level into a folder that is not the set-up's. */
    private static List<String> list(Path root) {
        if (!Files.isDirectory(root)) {
            throw new BadInput(root + " is not a folder.");
        }
        List<String> paths = new ArrayList<>();
        try {
            Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), MAX_DEPTH + 1, new SimpleFileVisitor<>() {
                @Override
                public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
                    String path = pathIn(root, folder);
                    return isHidden(path) || (path.contains("/") && !isOurs(path))
                            ? FileVisitResult.SKIP_SUBTREE
                            : FileVisitResult.CONTINUE;
                }

                @Override
                public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                    String path = pathIn(root, file);
                    if (isHidden(path)) {
                        return FileVisitResult.CONTINUE;
                    } else if (attributes.isDirectory()) {
                        throw new BadInput(path + " is over the limit of " + MAX_DEPTH + " folders deep.");
                    } else if (paths.size() == MAX_FILES) {
                        throw tooMany();
                    }
                    paths.add(path);
                    return FileVisitResult.CONTINUE;
                }

                @Override
                public FileVisitResult visitFileFailed(Path file, IOException error) throws IOException {
                    if (file.equals(root) || isOurs(pathIn(root, file) + "/")) {
                        throw error;
                    }
                    return FileVisitResult.CONTINUE;
                }
            });
        } catch (IOException e) {
            throw new BadInput(e.getMessage() + " cannot be read. Check its permissions and links.");
        }
        Collections.sort(paths);
        return paths;
    }

    private static BadInput tooMany() {
        return new BadInput("The folder is over the limit of 10,000 files.");
    }

    private static String pathIn(Path root, Path file) {
        return root.relativize(file).toString().replace(File.separatorChar, '/');
    }

    private static boolean isHidden(String path) {
        return path.matches("(?i)(.*/)?(\\.[^/]*|thumbs\\.db|desktop\\.ini)");
    }

    private static Optional<Kind> kindOf(String path) {
        return path.contains("/") ? Kind.inFolder(path.substring(0, path.indexOf('/'))) : Optional.empty();
    }

    private static boolean isOurs(String path) {
        return kindOf(path).isPresent() || path.toLowerCase(Locale.ROOT).startsWith(TEMPLATES + "/");
    }

    private static boolean isRead(String path) {
        return isOurs(path)
                && path.matches(kindOf(path).isPresent() ? "(?i).*\\.(json|peb)" : "(?i).*\\.(peb|json|txt|xml)");
    }

    public List<String> warnings() {
        return skipped.stream()
                .map(path -> Report.printable(path)
                        + " is not read. Only .json files in folders such as audiences/ are, and templates.")
                .toList();
    }

    /** Empty for a template. */
    static Optional<Kind> kindDescribedBy(String path) {
        return kindOf(path).filter(kind -> path.toLowerCase(Locale.ROOT).endsWith(".json"));
    }

    /** The path of the file that {@code reference} leads to from {@code from}, found as Windows would find it. */
    Optional<String> resolve(String from, String reference) {
        Deque<String> steps = new ArrayDeque<>(List.of(from.split("/")));
        steps.removeLast();
        for (String step : reference.strip().split("[/\\\\]")) {
            if (step.equals("..") && !steps.isEmpty()) {
                steps.removeLast();
            } else if (step.equals("..")) {
                return Optional.empty();
            } else if (!step.equals(".")) {
                steps.addLast(step);
            }
        }
        String path = String.join("/", steps);
        return files.containsKey(path)
                ? Optional.of(path)
                : files.keySet().stream().filter(path::equalsIgnoreCase).findFirst();
    }

    /** @param replace whether to delete the set-up's files that are there; otherwise there must be none */
    public void write(Path root, boolean replace) {
        try {
            List<String> old = list(Files.isDirectory(root) ? root : Files.createDirectories(root)).stream()
                    .filter(Folder::isRead)
                    .toList();
            if (!old.isEmpty() && !replace) {
                throw new BadInput(
                        root + " holds a set-up already. Give an empty folder, or --replace to write over it.");
            }
            if (!files.keySet().stream()
                    .allMatch(path -> isRead(path) && path.matches("[a-z-]+/[a-z0-9-]+\\.[a-z]+"))) {
                throw new BadInput("The server's reply is not an export. Check --url.");
            }
            for (String path :
                    Stream.concat(old.stream(), files.keySet().stream()).toList()) {
                refuseLinksOut(root, path);
            }
            for (String path : old) {
                Files.delete(root.resolve(path));
            }
            for (Map.Entry<String, String> file : files.entrySet()) {
                Path target = root.resolve(file.getKey());
                Files.createDirectories(target.getParent());
                Files.write(target, file.getValue().getBytes(UTF_8));
            }
        } catch (IOException e) {
            throw new BadInput(e.getMessage() + " cannot be written. Check its permissions.");
        }
    }

    /** What a linked folder holds may belong to other set-ups too. */
    private static void refuseLinksOut(Path root, String path) throws IOException {
        Path folder = requireNonNull(root.resolve(path).getParent());
        if (Files.exists(folder) && !folder.toRealPath().startsWith(root.toRealPath())) {
            throw new BadInput(folder + " leads out of " + root
                    + " by a link, so nothing was written. Remove the link, or give another folder.");
        }
    }
}
