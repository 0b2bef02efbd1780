package dev.usher.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.URLEncoder;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jsoup.Jsoup;

/** Uses the console over plain HTTP as a signed-in browser would: with its cookie, and its pages' CSRF token. */
public record Console(Client client) {
    private static final Pattern CSRF = Pattern.compile("name=\"csrf\" content=\"(\\w+)\"");

    public static Console asAdmin(TestUsher usher) {
        return signedIn(usher, "token", TestUsher.TOKEN);
    }

    public static Console as(TestUsher usher, String role) {
        return signedIn(usher, "token", newToken(usher, role).at("/token"));
    }

    public static Client.Response newToken(TestUsher usher, String role) {
        return usher.admin()
                .post("/admin/v1/tokens", Map.of("name", role, "role", role))
                .expect(201);
    }

    public static Console signedIn(TestUsher usher, String... fields) {
        return from(usher, signIn(usher, fields));
    }

    /** @param reply one that sets the cookie */
    public static Console from(TestUsher usher, Client.Response reply) {
        Client client = usher.anyone()
                .with("Cookie", reply.expect(303).header("Set-Cookie").split(";")[0]);
        String csrf = CSRF.matcher(client.get("/console/deliveries").expect(200).text())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
        return new Console(client.with("X-CSRF-Token", csrf));
    }

    public static Client.Response signIn(TestUsher usher, String... fields) {
        return usher.anyone().post("/console/sign-in", form(fields));
    }

    /** @param fields names and values in turn */
    public static String form(String... fields) {
        return IntStream.range(0, fields.length / 2)
                .mapToObj(i ->
                        URLEncoder.encode(fields[2 * i], UTF_8) + "=" + URLEncoder.encode(fields[2 * i + 1], UTF_8))
                .collect(Collectors.joining("&"));
    }

    public Client.Response get(String path) {
        return client.get("/console" + path);
    }

    public Client.Response post(String path, String... fields) {
        return client.post("/console" + path, form(fields));
    }

    /** Sends a form that must work, and returns the page that it leads to. */
    public String submit(String path, String... fields) {
        return post(path, fields).expect(204).header("HX-Redirect").replaceFirst("^/console", "");
    }

    public String html(String path) {
        return get(path).expect(200).text();
    }

    /** The names and values that a browser would send for the page's fields, untouched. */
    public String[] formOf(String path) {
        return Jsoup.parse(html(path).replaceAll("(?s)<template.*?</template>", ""))
                .select("main form")
                .forms()
                .stream()
                .flatMap(form -> form.formData().stream())
                .flatMap(field -> Stream.of(field.key(), field.value()))
                .toArray(String[]::new);
    }

    /** What a reader sees of the page. */
    public String text(String path) {
        return text(get(path).expect(200));
    }

    public static String text(Client.Response page) {
        return Jsoup.parse(page.text().replaceAll("<[^>]*>", " ")).text();
    }

    public void awaitText(String path, String... expected) {
        await().untilAsserted(() -> assertThat(text(path)).contains(expected));
    }
}
