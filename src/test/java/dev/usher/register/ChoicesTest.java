package dev.usher.register;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.testing.Hook;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.WithAudience;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChoicesTest extends WithAudience {
    private final Hook hook =
            hook().destination("{'identityNamespaces':{'CRMID':{},'Email':{}}}").activate(fans);

    private void say(String value, Duration clockError, String... identities) {
        usher.clock.advance(Duration.ofSeconds(1));
        site.send(site.event("consent", identities)
                .put("timestamp", usher.clock.instant().plus(clockError).toString())
                .<ObjectNode>set("consents", Site.json("{'share':{'val':'%s'}}", value)));
    }

    private void say(String value, String... identities) {
        say(value, Duration.ZERO, identities);
    }

    private void signIn(String... identities) {
        usher.clock.advance(Duration.ofSeconds(1));
        site.send("signIn", identities);
    }

    private Set<String> members() {
        hook.awaitIdle();
        Set<String> members = new HashSet<>();
        for (String word : receiver.words()) {
            members.remove(word.split(" ")[0]);
            if (word.endsWith("realized")) {
                members.add(word.split(" ")[0]);
            }
        }
        return members;
    }

    @Test
    void aNoBeforeSignInPassesToTheNextPersonAloneEvenWithinOneRequest() {
        Stream.of("CRMID:a", "CRMID:b").forEach(this::join);
        usher.clock.advance(Duration.ofSeconds(5));
        Instant now = usher.clock.instant();

        site.send(
                site.event("consent", "ECID:tv")
                        .put("timestamp", now.minusSeconds(2).toString())
                        .set("consents", Site.json("{'share':{'val':'n'}}")),
                site.event("signIn", "ECID:tv", "CRMID:a")
                        .put("timestamp", now.minusSeconds(1).toString()),
                site.event("signIn", "ECID:tv", "CRMID:b"));
        say("y", "ECID:tv");

        assertThat(members()).containsExactly("crmid:b");
        assertThat(site.profile("CRMID:a").at("/attributes/consents/share/val").asText())
                .isEqualTo("n");
        assertThat(trace("CRMID:a").at("/refusals/0/purpose").asText()).isEqualTo("share");
    }

    @Test
    void aViewerCanChangeTheirMindOnADeviceOfTheirOwnButNotOnceItIsShared() {
        join("CRMID:a", "ECID:laptop");
        say("n", "ECID:laptop");
        signIn("CRMID:a", "ECID:laptop");
        assertThat(members()).isEmpty();
        say("y", "ECID:laptop");
        assertThat(members()).containsExactly("crmid:a");

        signIn("CRMID:guest", "ECID:laptop");
        signIn("CRMID:a", "ECID:laptop");
        say("n", "ECID:laptop");
        say("y", "ECID:laptop");
        assertThat(members()).isEmpty();
    }

    @Test
    void aLateEventDoesNotUseUpTheNoThatWaitsForTheNextPerson() {
        join("CRMID:next");
        say("n", "ECID:tv");

        site.send(site.event("visit", "ECID:tv", "CRMID:earlier")
                .put(
                        "timestamp",
                        usher.clock.instant().minus(Duration.ofDays(1)).toString()));
        signIn("ECID:tv", "CRMID:next");

        assertThat(members()).isEmpty();
    }

    @Test
    void aYesOnADeviceDoesNotLiftANoGivenElsewhere() {
        join("CRMID:a", "ECID:tv");
        say("n", "CRMID:a");
        say("y", "ECID:tv");

        assertThat(members()).isEmpty();
    }

    @Test
    void theYesOfSomeoneWhomOnlyADeviceJoinsToTheProfileIsNotThePersons() {
        join("Email:ann@example.com", "ECID:tv");
        signIn("Email:bob@example.com", "ECID:tv");

        say("n", "Email:ann@example.com");
        say("y", "Email:bob@example.com", "ECID:tv");
        assertThat(members()).isEmpty();

        say("y", "Email:ANN@example.com");
        assertThat(members()).hasSize(2);
    }

    @Test
    void anAddressStaysBarredWhenItPassesToAnotherAccount() {
        join("CRMID:a", "Email:ann@example.com");
        say("n", "Email:ann@example.com");

        usher.clock.advance(Duration.ofSeconds(1));
        join("CRMID:b", "Email:ann@example.com");
        say("y", "CRMID:b", "Email:ann@example.com");
        assertThat(members()).containsExactly("crmid:b");

        say("y", "CRMID:a");
        assertThat(members()).containsExactlyInAnyOrder("crmid:a", "crmid:b", "email:ann@example.com");
    }

    @Test
    void aWrongClockDoesNotCostANoButAnOldNoLosesToANewerYes() {
        Stream.of("CRMID:fast", "CRMID:slow", "CRMID:old").forEach(this::join);

        say("y", Duration.ofMinutes(4), "CRMID:fast");
        say("n", "CRMID:fast");
        say("y", "CRMID:slow");
        say("n", Duration.ofMinutes(-2), "CRMID:slow");
        say("y", "CRMID:old");
        say("n", Duration.ofDays(-30), "CRMID:old");

        assertThat(members()).containsExactly("crmid:old");
    }

    @ParameterizedTest
    @ValueSource(strings = {"u", "p", "dy", "LI"})
    void onlyAnExplicitYesLiftsANo(String answer) {
        join("CRMID:a");
        say("n", "CRMID:a");
        say(answer, "CRMID:a");

        assertThat(members()).isEmpty();
        assertThat(trace("CRMID:a").path("summary").asText()).contains("opted out by consents.share");
    }

    @Test
    void anExitCarriesOnlyAttributesThatTheDestinationHasAndNoNewIdentity() {
        hook.edit("{'mappings':[{'source':'name','target':'name'}]}");
        site.record("{'fan':true,'name':'Same'}", "CRMID:a");
        site.record("{'fan':true,'name':'Old'}", "CRMID:b");
        hook.awaitIdle();

        say("n", "CRMID:a");
        site.record("{'name':'New','consents':{'share':{'val':'n'}}}", "CRMID:b", "Email:new@example.com");
        hook.awaitIdle();

        assertThat(members()).isEmpty();
        assertThat(receiver.all().stream()
                        .map(Receiver.Received::body)
                        .filter(body -> body.contains("exited"))
                        .collect(Collectors.joining()))
                .contains("Same")
                .doesNotContain("New", "new@");
    }

    @Test
    void someoneWhoseDeliveryWasNeverAttemptedIsOwedNoExit() {

        Hook single = hook().destination("{'aggregation':{'aggregationType':'BEST_EFFORT'}}")
                .with("{'limits':{'requestsPerSecond':1},'backfill':false}")
                .activate(fans);
        site.record(
                Site.identified("ECID:first").put("fan", true),
                Site.identified("ECID:second").put("fan", true));
        single.awaitStatuses("delivered", "pending");
        String waiting = receiver.words().get(0).startsWith("ecid:first") ? "ECID:second" : "ECID:first";

        site.record("{'consents':{'share':{'val':'n'}}}", waiting);
        usher.clock.advance(Duration.ofSeconds(2));
        single.awaitStatuses("delivered", "superseded");
        single.awaitIdle();

        assertThat(receiver.all()).hasSize(1);
    }
}
