package dev.usher.drill;

import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.testing.Broker;
import dev.usher.testing.Client;
import dev.usher.testing.Jar;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.jdbi.v3.core.Jdbi;

/** The nodes, as processes of the packaged jar, with the database and broker they need. */
final class Rig implements AutoCloseable {
    static final int TIMEOUT_SECONDS = 4;
    /** A lane's lease is the timeout and ten seconds. */
    private static final Duration PAST_A_LEASE = Duration.ofSeconds(TIMEOUT_SECONDS + 10 + 4);

    private final Setup setup;
    private final Path folder;
    private final Random random;
    private final List<String> arguments = new ArrayList<>(List.of(
            "serve",
            "--port",
            "0",
            "--allow-network",
            "127.0.0.1/32",
            "--media-reorder-window",
            "0",
            "--phone-region",
            "US"));
    private final List<Node> nodes = new CopyOnWriteArrayList<>();
    private EmbeddedPostgres postgres;
    private Broker broker;
    private int started;

    private record Node(Path folder, Jar jar, Client client) {}

    Rig(Setup setup, Path folder, Random random) {
        this.setup = setup;
        this.folder = folder;
        this.random = random;
    }

    void start() {
        if (setup != Setup.EMBEDDED) {
            postgres = startPostgres(0);
            arguments.addAll(List.of("--database", postgres.getJdbcUrl("postgres", "postgres")));
        }
        if (setup == Setup.KAFKA) {
            broker = new Broker(folder.resolve("kafka"));
            arguments.addAll(List.of("--kafka", broker.hosts()));
        }
        IntStream.range(0, setup == Setup.EMBEDDED ? 1 : 2).forEach(i -> nodes.add(start(newFolder())));
    }

    private EmbeddedPostgres startPostgres(int port) {
        try {
            return EmbeddedPostgres.builder()
                    .setDataDirectory(folder.resolve("postgres"))
                    .setCleanDataDirectory(false)
                    .setPort(port)
                    .setServerConfig("synchronous_commit", "on")
                    .setPGStartupWait(Duration.ofSeconds(60))
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Path newFolder() {
        Path made = folder.resolve("node" + ++started);
        assertThat(made.toFile().mkdirs()).isTrue();
        return made;
    }

    private Node start(Path nodeFolder) {
        Jar jar = new Jar(nodeFolder, arguments.toArray(String[]::new));
        try {
            return new Node(nodeFolder, jar, jar.admin("is ready at"));
        } catch (RuntimeException | AssertionError e) {
            jar.kill();
            throw e;
        }
    }

    /** Any node, as behind a load balancer that has yet to notice which are down. */
    Client any() {
        Object[] now = nodes.toArray();
        return ((Node) now[ThreadLocalRandom.current().nextInt(now.length)]).client();
    }

    /** For planting a fault in an embedded node's tables. */
    void execute(String sql) {
        Jdbi.create("jdbc:sqlite:" + nodes.get(0).folder().resolve("usher-data/usher.db"))
                .useHandle(handle -> handle.execute(sql));
    }

    void killANode() {
        int index = random.nextInt(nodes.size());
        nodes.get(index).jar().kill();
        nodes.set(index, start(nodes.get(index).folder()));
    }

    void freezeANode() {
        Jar jar = nodes.get(random.nextInt(nodes.size())).jar();
        jar.signal("STOP");
        Fault.last(setup == Setup.EMBEDDED ? Duration.ofSeconds(TIMEOUT_SECONDS + 1) : PAST_A_LEASE);
        jar.signal("CONT");
    }

    /** A new node joins, and then the oldest leaves in good order. */
    void replaceANode() {
        nodes.add(start(newFolder()));
        Fault.last(Duration.ofSeconds(2));
        nodes.remove(0).jar().close();
    }

    void restartDatabase() {
        int port = postgres.getPort();
        stopPostgres();
        Fault.last(Duration.ofSeconds(2));
        postgres = startPostgres(port);
    }

    void restartBroker() {
        broker.close();
        Fault.last(Duration.ofSeconds(2));
        broker.start();
    }

    private void stopPostgres() {
        try {
            postgres.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        nodes.forEach(node -> node.jar().kill());
        if (broker != null) {
            broker.close();
        }
        if (postgres != null) {
            stopPostgres();
        }
    }
}
