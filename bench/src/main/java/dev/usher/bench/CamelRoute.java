package dev.usher.bench;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.zaxxer.hikari.HikariDataSource;
import io.pebbletemplates.pebble.PebbleEngine;
import io.pebbletemplates.pebble.template.PebbleTemplate;
import java.io.IOException;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Map;
import org.apache.camel.CamelContext;
import org.apache.camel.Exchange;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.processor.aggregate.MemoryAggregationRepository;
import org.apache.camel.processor.aggregate.jdbc.JdbcAggregationRepository;
import org.apache.camel.spi.AggregationRepository;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;

/**
 * What a team would build instead: HTTP in, a filter, batches of 100, a template, and a POST with a bearer token. It
 * keeps no profiles. In its favour, only the two ids are aggregated, batches are sent in parallel, and the token is given.
 */
public final class CamelRoute extends RouteBuilder {
    static final String IN_MEMORY = "memory";
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String TEMPLATE = """
            {"eventType": "audience_qualification", "profiles": [{% for ids in profiles %}
              {"email_lc_sha256": "{{ ids[0] }}", "ecid": "{{ ids[1] }}", "segments": [{"id": "sport", "status": "realized"}]}{{ loop.last ? "" : "," }}
            {%- endfor %}]}""";

    private final PebbleTemplate template =
            new PebbleEngine.Builder().defaultEscapingStrategy("json").build().getLiteralTemplate(TEMPLATE);
    private final int port;
    private final String store;
    private final String url;
    private final String token;

    private CamelRoute(int port, String store, String url, String token) {
        this.port = port;
        this.store = store;
        this.url = url;
        this.token = token;
    }

    /** Takes a JDBC URL or {@link #IN_MEMORY}, the webhook's URL, and its token. */
    public static void main(String[] arguments) throws Exception {
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        CamelContext camel = new DefaultCamelContext();
        camel.setStreamCaching(false);
        camel.addRoutes(new CamelRoute(port, arguments[0], arguments[1], arguments[2]));
        camel.start();
        Server.announce(port);
        Thread.currentThread().join();
    }

    @Override
    public void configure() {
        boolean durable = !store.equals(IN_MEMORY);
        // In memory nothing blocks, so the route can stay on Netty's own threads.
        from("netty-http:http://127.0.0.1:" + port + "/ee/v2/interact?backlog=1024&usingExecutorService=" + durable)
                .process(CamelRoute::readIds)
                .removeHeaders("*")
                .filter(body().isNotNull())
                .to("direct:batch")
                .end()
                .setBody(constant(""))
                .setHeader(Exchange.HTTP_RESPONSE_CODE, constant(204));
        from("direct:batch")
                .aggregate(constant("all"), CamelRoute::append)
                .aggregationRepository(durable ? jdbcRepository() : new MemoryAggregationRepository())
                .completionSize(100)
                .completionTimeout(100)
                .completionTimeoutCheckerInterval(20)
                .parallelProcessing()
                .process(this::render)
                .setHeader("Authorization", constant("Bearer " + token))
                .setHeader(Exchange.CONTENT_TYPE, constant("application/json"))
                .to(url + "?httpMethod=POST");
    }

    private static void readIds(Exchange exchange) throws IOException {
        JsonNode xdm = JSON.readTree(exchange.getIn().getBody(byte[].class))
                .path("event")
                .path("xdm");
        JsonNode ids = xdm.path("identityMap");
        boolean matches = xdm.path("web")
                .path("webPageDetails")
                .path("siteSection")
                .asText()
                .equals("sport");
        exchange.getIn()
                .setBody(
                        matches
                                ? ids.path("Email_LC_SHA256").path(0).path("id").asText() + " "
                                        + ids.path("ECID").path(0).path("id").asText()
                                : null);
    }

    private static Exchange append(@Nullable Exchange batch, @Nullable Exchange next) {
        if (batch == null || next == null) {
            return requireNonNullElse(batch, next);
        }
        batch.getIn()
                .setBody(batch.getIn().getBody(String.class) + "\n"
                        + next.getIn().getBody(String.class));
        return batch;
    }

    private void render(Exchange exchange) throws IOException {
        StringWriter body = new StringWriter();
        template.evaluate(
                body,
                Map.of(
                        "profiles",
                        requireNonNull(exchange.getIn().getBody(String.class))
                                .lines()
                                .map(line -> List.of(line.split(" ")))
                                .toList()));
        exchange.getIn().setBody(body.toString());
    }

    private AggregationRepository jdbcRepository() {
        boolean sqlite = store.startsWith("jdbc:sqlite");
        HikariDataSource connections = new HikariDataSource();
        connections.setJdbcUrl(store);
        connections.setMaximumPoolSize(sqlite ? 1 : 8);
        for (String table : List.of("batch", "batch_completed")) {
            new JdbcTemplate(connections)
                    .execute("CREATE TABLE " + table + " (id VARCHAR(255) PRIMARY KEY, exchange "
                            + (sqlite ? "BLOB" : "BYTEA") + " NOT NULL, version BIGINT NOT NULL)");
        }
        if (sqlite) {
            // Camel casts the version to Long, which SQLite's driver gives only for a number too large for an int.
            new JdbcTemplate(connections)
                    .execute(
                            "CREATE TRIGGER widen AFTER INSERT ON batch BEGIN UPDATE batch SET version = 1 << 32; END");
        }
        return new JdbcAggregationRepository(new DataSourceTransactionManager(connections), "batch", connections);
    }
}
