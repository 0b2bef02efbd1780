package dev.usher.activation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.testing.Hook;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.WithAudience;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.Sha256;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OutboxTest extends WithAudience {
    @Test
    void plansThatKeepBeingOvertakenShrinkToTheFirstProfile() {
        List<Integer> page = IntStream.range(0, 1000).boxed().toList();

        assertThat(IntStream.of(0, 1, 2, 3, 6, 40)
                        .map(times -> OutboxSource.shortened(page, times).size()))
                .containsExactly(1000, 1000, 250, 62, 1, 1);
        assertThat(OutboxSource.shortened(page, 40)).containsExactly(0);
        assertThat(OutboxSource.shortened(List.of(), 40)).isEmpty();
    }

    private static final String FIRST_ONLY = """
            [{% for p in input.profiles %}{"identityMap":{"ecid":[{"id":"{{ p.identityMap.ecid[0].id }}"}]},
              "segmentMembership":{{ p.segmentMembership | raw }}}{% if not loop.last %},{% endif %}{% endfor %}]""";

    @Test
    void twoHundredAndFiftyProfilesAllArriveInRequestsOfAtMostAHundred() {
        Hook hook = hook().activate(fans);
        joinMany(250);
        hook.awaitIdle();

        assertThat(receiver.words()).hasSize(250).doesNotHaveDuplicates();
        assertThat(receiver.all())
                .extracting(request -> request.profiles().size())
                .containsExactlyInAnyOrder(100, 100, 50);
        assertThat(hook.view().at("/counts/profilesDelivered").asInt()).isEqualTo(250);
        assertThat(hook.view().at("/counts/deliveries").asInt()).isEqualTo(3);
    }

    @Test
    void aFiveSecondAudienceIsDeliveredAsRealizedAndThenAsExitedWithNoFurtherEvent() {
        String recent = site.audience("Just now", "xEvent[timestamp occurs <= 5 seconds before now]");
        hook().activate(recent);
        site.send("visit", "ECID:1");
        receiver.awaitRequests(1);
        usher.clock.advance(Duration.ofSeconds(6));

        receiver.awaitRequests(2);
        assertThat(receiver.words()).containsExactly("ecid:1 " + recent + " realized", "ecid:1 " + recent + " exited");
    }

    @Test
    void aBacklogSendsOnlyTheLatestState() {
        Hook hook = hook().activate(fans);
        hook.act("pause");
        join("ECID:stays");
        leave("ECID:stays");
        join("ECID:stays");
        join("ECID:passes");
        leave("ECID:passes");
        assertThat(hook.view().at("/counts/backlog").asInt()).isEqualTo(2);

        hook.act("resume");
        hook.awaitIdle();

        assertThat(receiver.words()).containsExactly(realized("ECID:stays"));
    }

    @Test
    void aDeviceThatPassesToANonMemberExitsWithoutRevealingItsNewOwner() {
        Hook hook =
                hook().with("{'mappings':[{'source':'name','target':'name'}]}").activate(fans);
        site.record("{'fan':true,'name':'First'}", "CRMID:a", "ECID:tv");
        hook.awaitIdle();
        site.record("{'name':'Second'}", "CRMID:b", "ECID:tv");
        hook.awaitIdle();

        assertThat(receiver.words()).contains(exited("ECID:tv")).doesNotContain(exited("CRMID:a"));
        assertThat(receiver.all())
                .extracting(Receiver.Received::body)
                .noneMatch(body -> body.contains("Second") || body.contains("\"b\""));
    }

    @Test
    void mergingTwoMembersSendsNoExitAndTheirLaterExitReachesBothThroughATemplateThatPrintsOne() {
        Hook hook = hook().body(FIRST_ONLY).activate(fans);
        join("ECID:1");
        join("ECID:2");
        hook.awaitIdle();
        site.send("visit", "ECID:1", "ECID:2");
        hook.awaitIdle();
        assertThat(receiver.words()).noneMatch(word -> word.endsWith("exited"));

        usher.clock.advance(Duration.ofSeconds(1));
        leave("ECID:1");
        hook.awaitIdle();

        assertThat(receiver.words()).containsOnlyOnce(exited("ECID:1"), exited("ECID:2"));
    }

    @Test
    void aChangeToAMappedAttributeOrIdentityIsSentAndAnyOtherIsNot() {
        Hook hook = hook().with("{'mappings':[{'source':'person.name','target':'firstName'}]}")
                .activate(fans);
        for (String attributes :
                List.of("{'fan':true}", "{'person':{'name':'Zoë'}}", "{'person':{'name':'Zoë','age':30}}")) {
            site.record(attributes, "ECID:1");
            hook.awaitIdle();
        }
        site.send("visit", "ECID:1", "IDFA:unmapped");
        hook.awaitIdle();
        site.send("visit", "ECID:1", "CRMID:a");
        hook.awaitIdle();

        assertThat(receiver.all())
                .extracting(request ->
                        request.profiles().get(0).at("/attributes/firstName").toString())
                .containsExactly("{}", "{\"value\":\"Zoë\"}", "{\"value\":\"Zoë\"}");
        assertThat(receiver.all().get(2).words()).containsExactlyInAnyOrder(realized("ECID:1"), realized("CRMID:a"));
    }

    @Test
    void aProfileWithoutARequiredIdentityIsHeldUntilItArrivesAndIsThenHashed() {
        Hook hook = hook().destination(
                        "{'identityNamespaces':{'ECID':{},'hashed':{'required':true,'acceptedGlobalNamespaces':{'Email':{'requiredTransformation':'sha256(lower($))'}}}}}")
                .with("{'mappings':[{'source':'identityMap.Email','target':'identityMap.hashed'}]}")
                .activate(fans);
        join("ECID:1");
        hook.awaitView("/counts/held", 1);
        assertThat(usher.admin()
                        .get(Hook.ACTIVATIONS + "/" + hook.id() + "/held")
                        .at("/items/0/reason"))
                .contains("no Email", "requires hashed");
        assertThat(trace("ECID:1").at("/activations/0/status").asText()).isEqualTo("held");

        site.send("signIn", "ECID:1", "Email:Viewer@Example.com");

        receiver.awaitWords(realized("hashed:" + Sha256.hex("viewer@example.com")));
        hook.awaitView("/counts/held", 0);
    }

    @Test
    void anIdentityMappedFromAnAttributeExitsWhenTheAttributeChanges() {
        Hook hook = hook().destination(
                        "{'identityNamespaces':{'hashed':{'acceptsAttributes':true,'transformation':'sha256(lower($))'}}}")
                .with("{'mappings':[{'source':'personalEmail.address','target':'hashed'}]}")
                .activate(fans);
        site.record("{'fan':true,'personalEmail':{'address':'OLD@example.com'}}", "ECID:1");
        hook.awaitIdle();
        site.record("{'personalEmail':{'address':'new@example.com'}}", "ECID:1");

        String old = "hashed:" + Sha256.hex("old@example.com");
        receiver.awaitWords(realized(old), exited(old), realized("hashed:" + Sha256.hex("new@example.com")));
    }

    @Test
    void configurableAggregationWaitsForItsCountOrItsAgeAndGroupsByKey() {
        Hook hook = hook().destination("""
                {'aggregation':{'aggregationType':'CONFIGURABLE_AGGREGATION','configurableAggregation':{'maxBatchAgeInSecs':60,'maxNumEventsInBatch':3,
                 'aggregationKey':{'includeSegmentId':true,'includeSegmentStatus':true}}}}""").activate(fans);
        hook.awaitIdle();
        joinMany(4);
        hook.awaitStatuses("delivered");
        String sent = IdentityMap.read(receiver.all().get(0).profiles().get(0))
                .get(0)
                .identity()
                .key();
        leave(sent);
        assertThat(hook.view().at("/counts/backlog").asInt()).isEqualTo(2);

        usher.clock.advance(Duration.ofSeconds(60));

        hook.awaitStatuses("delivered", "delivered", "delivered");
        assertThat(Stream.of(1, 2)
                        .map(i -> hook.delivery(i)
                                .at("/aggregationKey/segmentStatus")
                                .asText()))
                .containsExactlyInAnyOrder("realized", "exited");
    }

    @Test
    void aBackfillResumesAfterARestartAndLetsLiveChangesGoFirst() {
        joinMany(2500);
        Hook hook = hook().with("{'limits':{'concurrency':1,'requestsPerSecond':1}}")
                .activate(fans);
        hook.awaitStatuses("delivered");
        join("ECID:live");
        usher.clock.advance(Duration.ofSeconds(1));
        assertThat(receiver.awaitRequests(2).get(1).words()).contains(realized("ECID:live"));

        usher.restart();
        hook.edit("{'limits':{'requestsPerSecond':0}}");
        hook.awaitIdle();

        assertThat(receiver.words()).hasSize(2501).doesNotHaveDuplicates();
    }

    @Test
    void withoutABackfillAMemberIsSentWithItsNextMatchingEventAndTheActivationSaysSo() {
        String visitors = site.audience("Visitors", "xEvent[eventType = \"visit\"]");
        site.send(site.event("visit", "ECID:1"), site.event("visit", "ECID:2"));
        Hook hook =
                hook().destination("{'backfillHistoricalProfileData':false}").activate(visitors);
        assertThat(hook.view().path("warnings").toString()).contains("Backfill is off");
        assertThat(trace("ECID:1").at("/activations/0/reason").asText()).contains("backfill is off");

        site.send("visit", "ECID:1");
        hook.awaitIdle();
        assertThat(receiver.words()).containsExactly("ecid:1 " + visitors + " realized");

        hook.edit("{'backfill':true}");
        receiver.awaitWords("ecid:1 " + visitors + " realized", "ecid:2 " + visitors + " realized");
    }

    @Test
    void unmappingAnAudienceSendsExitsUnlessToldNotTo() {
        Hook hook = hook().activate(fans);
        join("ECID:1");
        hook.awaitIdle();
        hook.edit("{'audienceIds':[],'sendExits':false}");
        hook.edit("{'audienceIds':['%s']}", fans);
        receiver.awaitWords(realized("ECID:1"), realized("ECID:1"));
        usher.admin().delete(Site.DEFINITIONS + "/" + fans).expect(409);

        hook.edit("{'audienceIds':[]}");

        receiver.awaitWords(realized("ECID:1"), realized("ECID:1"), exited("ECID:1"));
        await().until(() -> hook.view().path("audiences").isEmpty());
        usher.admin().delete(Site.DEFINITIONS + "/" + fans).expect(200);
    }
}
