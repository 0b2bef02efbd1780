package dev.usher.destination;

import static dev.usher.destination.Authoring.server;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Fields;
import dev.usher.testing.Client;
import dev.usher.testing.TestUsher;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LintTest {
    private static TestUsher usher;
    private static Authoring authoring;

    @BeforeAll
    static void start() {
        usher = new TestUsher();
        authoring = new Authoring(usher);
    }

    @AfterAll
    static void stop() {
        usher.close();
    }

    /** The snippet is on line 2, inside a JSON string, with {@code p} for each profile. */
    private static ObjectNode serverWith(String snippet) {
        return server("[{% for p in input.profiles %}\n\"" + snippet + "\"{{ loop.last ? '' : ',' }}{% endfor %}]");
    }

    private static List<String> warnings(Client.Response reply) {
        return Fields.of(reply.expect(200).json()).texts("warnings");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            {{ p.identityMap.Email_LC_SHA256[0].id | default('') }} => namespaces are lower-case in templates. Use identityMap.email_lc_sha256.
            {% set ids = p.identityMap %}{% for i in ids['ECID'] %}{{ i.id }}{% endfor %} => Use identityMap.ecid.
            {{ p.identityMap.phone[0].id }} => no such namespace. Use one of email_lc_sha256, ecid,
            {{ p.identityMap.ecid.id }} => Use identityMap.ecid[0].id
            {{ p.identityMap.ecid }} => Use identityMap.ecid[0].id
            {{ p.identityMap.ecid | first }} => Add .id
            {{ p.identitymap.ecid[0].id }} => Use profile.identityMap.
            {{ p.attributes.plan | upper }} => Use attributes.plan.value.
            {{ input.profile.identityMap.ecid[0].id }} => Loop over input.profiles
            {{ input.profiles.identityMap }} => input.profiles is a list
            {{ profile.attributes.plan.value }} => profile is always empty
            {{ input.aggregationKey.segmentId }} => Set includeSegmentId
            {{ customerData.endpointURL }} => Use customerData.endpointUrl.
            {{ customerData.region }} => Add it to customerDataFields
            {% for s in p.segmentMembership.ups | added %}{{ s.status }}{% endfor %} => .value.status
            a" "b => the output is not valid JSON
            {{ p.identityMap - 1 }} => cannot work on a map
            """)
    void aMistakeIsFoundWithItsLineAndFix(String snippet, String fix) {
        assertThat(warnings(authoring.post(serverWith(snippet), "{}")))
                .singleElement()
                .asString()
                .startsWith("line 2: ")
                .contains(fix);
    }

    @Test
    void aSoundTemplateHasNoFindings() {
        assertThat(warnings(authoring.post(serverWith("""
                {% if seen %}{{ loop.index }}{% endif %}{% set seen = true %}{{ p.identityMap.ecid | length }}\
                {% for n in p.identityMap %}{{ n.key }}{{ n.value[0].id }}{{ p.identityMap[n.key][0].id }}{% endfor %}\
                {% if p.attributes.born is not empty %}{{ p.attributes.born.value | date('yyyy') }}{% endif %}\
                {{ p.segmentMembership.ups.abc.status }}{{ destination.segmentNames.abc }}"""), "{}"))).isEmpty();
    }

    @Test
    void commasAreTriedOnUnusualProfiles() {
        String twoIds = "[{% for i in input.profiles[0].identityMap.ecid %}\"{{ i.id }}\"{% endfor %}]";
        String noEcid = "[1,{% if input.profiles[0].identityMap.ecid is not empty %}2{% endif %}]";

        assertThat(warnings(authoring.post(server(twoIds), "{}")))
                .singleElement()
                .asString()
                .contains("two identities");
        assertThat(warnings(authoring.post(server(noEcid), "{}")))
                .singleElement()
                .asString()
                .contains("optional values");
    }

    @Test
    void oneProfileToARequestSuggestsInputProfile() {
        assertThat(warnings(authoring.post(
                        serverWith(""), "{'aggregation': {'bestEffortAggregation': {'maxUsersPerRequest': 1}}}")))
                .singleElement()
                .asString()
                .startsWith("line 1: ")
                .contains("Use input.profile,");
    }

    @Test
    void attributesAreCheckedAgainstTheSchemaAndTheMappings() {
        Destination free = authoring.compiled(serverWith("{{ p.attributes.plan.value }}"), "{}");
        Destination fixed = authoring.compiled(
                serverWith("{{ p.attributes.plan.value }}{{ p.attributes.age }}"),
                "{'schemaConfig': {'profileFields': [{'name': 'plan'}]}}");

        assertThat(free.lint(Set.of("plan"))).isEmpty();
        assertThat(free.lint(Set.of("age")))
                .singleElement()
                .asString()
                .startsWith("line 2: attributes.plan is always empty; no mapping");
        assertThat(fixed.lint())
                .satisfiesExactly(
                        finding -> assertThat(finding).endsWith("Use attributes.plan."),
                        finding -> assertThat(finding).contains("attributes.age is always empty"));
    }

    @Test
    void savingAServerLintsTheDestinationsThatUseIt() {
        String serverId = authoring.post(serverWith(""), "{}").at("/destinationDelivery/0/destinationServerId");

        assertThat(warnings(usher.admin()
                        .put(
                                Authoring.BASE + "/destination-servers/" + serverId,
                                serverWith("{{ p.identityMap.ECID[0].id }}"))))
                .singleElement()
                .asString()
                .endsWith("Use identityMap.ecid. (destination \"Partner\")");
    }

    @Test
    void aPreviewWarnsAndRefusesAsADeliveryWould() {
        ObjectNode request = Authoring.json("{'profiles': [{'identityMap': {'ecid': [{'id': '1'}]}}]}");

        assertThat(warnings(usher.admin()
                        .post(
                                "/admin/v1/render",
                                request.put("template", "{\"a\": {{ input.profile.identityMap.ECID[0].id }} }"))))
                .satisfiesExactly(
                        warning -> assertThat(warning).contains("lower-case"),
                        warning -> assertThat(warning).contains("not valid JSON"),
                        warning -> assertThat(warning).contains("rendered empty"));
        assertThat(usher.admin()
                        .post("/admin/v1/render", request.put("template", "{{ 1..99999999 }}"))
                        .expect(400)
                        .at("/detail"))
                .contains("over the limit");
    }
}
