package dev.usher.activation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.tomakehurst.wiremock.client.WireMock;
import dev.usher.json.Json;
import dev.usher.testing.Client;
import dev.usher.testing.Holds;
import dev.usher.testing.Hook;
import dev.usher.testing.Site;
import dev.usher.testing.WithAudience;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MovingTest extends WithAudience {
    private Hook tagged(String tag) {
        return hook().destination(
                        "{'segmentMappingConfig':{'mapExperiencePlatformSegmentName':true},'aggregation':{'aggregationType':'BEST_EFFORT'}}")
                .body(
                        "{% for audience in input.profile.segmentMembership.ups %}\"{{ input.profile.identityMap.ecid[0].id }} {{ "
                                + tag + "[audience.key] }} {{ audience.value.status }}\"{% endfor %}");
    }

    private List<String> heard() {
        return receiver.accepted().stream()
                .map(one -> one.request().getUrl() + " " + Json.read(one.body()).asText())
                .toList();
    }

    private void awaitHeard(String... expected) {
        await().untilAsserted(() -> assertThat(heard()).containsExactly(expected));
    }

    private void rename(String name) {
        usher.admin()
                .put(Site.DEFINITIONS + "/" + fans, Site.definition(name, "fan = true"))
                .expect(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {"destination.segmentAliases", "destination.namespaceSegmentNames.ups"})
    void aRenameTakesMembersOutOfTheOldTagBeforeItPutsThemInTheNew(String tag) {
        Hook hook = tagged(tag).activate(fans);
        join("ECID:1");
        hook.awaitIdle();

        rename("Superfans");
        awaitHeard("/hook 1 Fans realized", "/hook 1 Fans exited", "/hook 1 Superfans realized");
        hook.awaitView("/moving", false);
    }

    @Test
    void anOptOutDuringAMoveExitsFromTheListThatHasThePerson() {
        Hook hook = tagged("destination.segmentAliases")
                .with("{'aliases':{'%s':'old'}}", fans)
                .activate(fans);
        join("ECID:1");
        hook.awaitIdle();
        hook.act("pause");

        hook.edit("{'aliases':{'%s':'new'}}", fans);
        site.record("{'consents':{'share':{'val':'n'}}}", "ECID:1");
        usher.restart();
        hook.act("resume");

        hook.awaitView("/moving", false);
        assertThat(heard()).containsExactly("/hook 1 old realized", "/hook 1 old exited");
    }

    @Test
    void aRenameSendsNothingWhereTheNameIsNotUsedOrNoOneIsNamed() {
        Hook byId = hook().activate(fans);
        Hook chat = hook().body("\"{{ input.profiles | length }} in {{ destination.segmentNames[\"" + fans + "\"] }}\"")
                .activate(fans);
        join("ECID:1");
        receiver.awaitRequests(2);

        rename("Superfans");

        assertThat(List.of(byId, chat))
                .allSatisfy(hook ->
                        Holds.assertHolds(hook.view(), "{'moving':false,'backfills':[],'counts':{'backlog':0}}"));
    }

    @Test
    void aNewEndpointWarnsWhoRemainsUnlessTheMembersMove() {
        Hook hook = tagged("destination.segmentAliases").activate(fans);
        join("ECID:1");
        hook.awaitIdle();

        hook.edit("{'customerData':{'url':'%s/new'}}", receiver.url());
        assertThat(hook.view().path("warnings").toString()).contains("remain at the old endpoint: 1", "moveMembers");
        hook.edit("{'customerData':{'url':'%s/hook'}}", receiver.url());
        hook.edit("{'customerData':{'url':'%s/new'},'moveMembers':true}", receiver.url());

        awaitHeard("/hook 1 Fans realized", "/hook 1 Fans exited", "/new 1 Fans realized");
        assertThat(hook.view().path("warnings").toString()).doesNotContain("remain");
    }

    @Test
    void anOldEndpointThatRefusesTheExitDoesNotKeepMembersFromTheNewOne() {
        Hook hook = tagged("destination.segmentAliases").activate(fans);
        join("ECID:1");
        hook.awaitIdle();
        receiver.answer(request -> WireMock.status(request.getUrl().equals("/hook") ? 404 : 200));

        hook.edit("{'customerData':{'url':'%s/new'},'moveMembers':true}", receiver.url());
        hook.awaitStatuses("delivered", "parked", "delivered");
        Holds.assertHolds(hook.view(), "{'moving':true}");

        hook.edit("{'sendExits':false}");
        Holds.assertHolds(hook.view(), "{'moving':false}");
        assertThat(hook.view().path("warnings").toString()).contains("sendExits was false: 1");
    }

    @ParameterizedTest
    @ValueSource(ints = {503, 410})
    void anOldEndpointThatIsDownNeitherOpensTheCircuitNorPauses(int status) {
        Hook hook = tagged("destination.segmentAliases").activate(fans);
        joinMany(8);
        hook.awaitIdle();
        receiver.answer(request -> WireMock.status(request.getUrl().equals("/hook") ? status : 200));

        hook.edit("{'customerData':{'url':'%s/new'},'moveMembers':true}", receiver.url());

        await().until(() -> {
            usher.clock.advance(Duration.ofMillis(200));
            Holds.assertHolds(hook.view(), "{'circuit':'closed','status':'active'}");
            return heard().stream().filter(word -> word.startsWith("/new")).count() == 8;
        });
        assertThat(hook.view().path("warnings").toString()).contains("Exits may still be owed");
    }

    @Test
    void aNewUrlInTheDestinationItselfWarnsWhoRemains() {
        Hook hook = hook().activate(fans);
        join("ECID:1");
        hook.awaitIdle();
        ObjectNode server = (ObjectNode) usher.admin()
                .get(Hook.AUTHORING + "/destination-servers")
                .json()
                .findParent("urlBasedDestination");
        server.withObject("/urlBasedDestination/url").put("value", "{{ customerData.url }}/v2");

        assertThat(usher.admin()
                        .put(
                                Hook.AUTHORING + "/destination-servers/"
                                        + server.path("instanceId").asText(),
                                server)
                        .expect(200)
                        .text())
                .contains("remain at the old endpoint: 1");
        assertThat(hook.view().path("warnings").toString()).contains("remain at the old endpoint: 1");
    }

    @Test
    void newCredentialsAreNotSentToTheOldEndpoint() {
        Hook hook = hook().auth("{'authType':'BEARER'}")
                .with("{'credentials':{'token':'old-token'}}")
                .activate(fans);

        assertThat(usher.admin()
                        .patch(
                                Hook.ACTIVATIONS + "/" + hook.id(),
                                Site.json(
                                        "{'customerData':{'url':'%s/new'},'credentials':{'token':'new-token'},'moveMembers':true}",
                                        receiver.url()))
                        .expect(400)
                        .at("/field"))
                .isEqualTo("moveMembers");
    }

    @Test
    void aDeleteSendsExitsFirstIfAskedAndOtherwiseSaysHowManyRemain() {
        Hook kept = hook().activate(fans);
        Hook closed = hook().activate(fans);
        joinMany(2);
        kept.awaitIdle();
        closed.awaitIdle();

        Client.Response plain =
                usher.admin().delete(Hook.ACTIVATIONS + "/" + kept.id()).expect(204);
        assertThat(plain.header("Usher-People-Remaining")).isEqualTo("2");
        assertThat(plain.header("Warning")).contains("remain at the destination: 2");

        receiver.answer(503);
        usher.admin()
                .delete(Hook.ACTIVATIONS + "/" + closed.id() + "?sendExits=true")
                .expect(202);
        closed.awaitStatuses("delivered", "retrying");
        usher.restart();
        receiver.answer(200);
        closed.act("resume");
        await().until(() ->
                usher.admin().get(Hook.ACTIVATIONS + "/" + closed.id()).status() == 404);
        assertThat(receiver.words()).containsOnlyOnce(exited("ECID:v0"), exited("ECID:v1"));
    }

    @Test
    void theTraceClaimsNoExitThatWasNotSent() {
        Hook hook = hook().activate(fans);
        join("ECID:1");
        hook.awaitIdle();

        hook.edit("{'audienceIds':[],'sendExits':false}");

        assertThat(hook.view().path("warnings").toString()).contains("sendExits was false: 1");
        assertThat(trace("ECID:1").at("/activations/0/reason").asText())
                .contains("No exit")
                .doesNotContain("told it exited");
    }
}
