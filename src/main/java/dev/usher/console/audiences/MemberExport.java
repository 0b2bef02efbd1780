package dev.usher.console.audiences;

import dev.usher.access.Audit;
import dev.usher.audience.Audience;
import dev.usher.audience.Audiences;
import dev.usher.console.Links;
import dev.usher.console.Lookup;
import dev.usher.db.Database;
import dev.usher.http.Call;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An audience's members as CSV, a row for each identity. It is sent as it is read, so any size fits in memory. */
public record MemberExport(Database database, Audiences audiences, Lookup lookup) {
    private static final Logger LOG = LoggerFactory.getLogger(MemberExport.class);
    private static final int PROFILES_PER_READ = 2000;

    /** What a spreadsheet would run as a formula, or turn into a number or a date, losing digits. */
    private static final Pattern NOT_TEXT =
            Pattern.compile("(?is)\\s*[=+@'＝＋－＠-].*|[\\t\\r\\n].*|[\\d\\s.,:/%$()-]+(e[+-]?\\d+)?|true|false");

    public void mount(Routes routes) {
        routes.marketer().get(AudiencePages.PATH + "/:id/members.csv", this::export);
    }

    private Reply export(Call call) {
        Audience audience = audiences.get(call.path("id"));
        Audit.describe(call, "Exported the members of " + audience.name());
        HttpServerResponse response = call.context()
                .response()
                .setChunked(true)
                .putHeader("Content-Type", "text/csv; charset=utf-8")
                .putHeader("Cache-Control", "no-store")
                .putHeader("X-Content-Type-Options", "nosniff")
                .putHeader(
                        "Content-Disposition",
                        "attachment; filename=\"members.csv\"; filename*=UTF-8''"
                                + Links.encode(audience.name()).replace("*", "%2A") + ".csv");
        try {
            write(response, "\uFEFFprofile,member since,namespace,id\r\n");
            List<AudiencePages.Member> members = page(audience, 0);
            while (!members.isEmpty()) {
                write(response, members.stream().flatMap(MemberExport::rows).collect(Collectors.joining()));
                members = page(audience, members.get(members.size() - 1).profileId());
            }
            response.end();
        } catch (RuntimeException e) {
            // The browser left, or the database failed. Half a file must not pass for a whole one.
            LOG.warn("An export of members was cut short: {}", e.toString());
            call.context()
                    .request()
                    .connection()
                    .close()
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
        }
        return Reply.empty(200);
    }

    private List<AudiencePages.Member> page(Audience audience, long after) {
        return database.read(tx -> AudiencePages.members(tx, lookup, audience.id(), after, PROFILES_PER_READ));
    }

    private static void write(HttpServerResponse response, String text) {
        response.write(text).toCompletionStage().toCompletableFuture().join();
    }

    private static Stream<String> rows(AudiencePages.Member member) {
        return member.identities().stream()
                .map(identity -> member.profileId() + "," + member.since() + "," + cell(identity.namespace()) + ","
                        + cell(identity.id()) + "\r\n");
    }

    private static String cell(String text) {
        return "\"" + (NOT_TEXT.matcher(text).matches() ? "'" : "") + text.replace("\"", "\"\"") + "\"";
    }
}
