package dev.usher.destination;

import static dev.usher.destination.Authoring.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class AggregationTest {
    private static final ObjectNode PROFILE = json("""
            {'identityMap': {'idfa': [{'id': 'i1'}, {'id': 'i2'}], 'gaid': [{'id': 'g'}], 'email': [{'id': 'e'}]},
             'segmentMembership': {'ups': {'in': {'status': 'realized'}, 'out': {'status': 'exited'}}},
             'attributes': {'plan': {'value': 'gold'}}}""");

    private static Aggregation aggregation(String settings) {
        return Aggregation.parse(Fields.of(json("{'bestEffortAggregation': " + settings + "}")), false);
    }

    @Test
    void groupsAreCutToTheMaximumInOrder() {
        List<Aggregation.Group> groups =
                aggregation("{'maxUsersPerRequest': 100}").group(Collections.nCopies(250, PROFILE));

        assertThat(groups).map(group -> group.members().size()).containsExactly(100, 100, 50);
        assertThat(groups).map(group -> group.members().get(0).source()).containsExactly(0, 100, 200);
        assertThat(groups.get(0).key()).isNull();
    }

    @Test
    void aNamespaceInNoGroupGetsOneOfItsOwn() {
        List<Aggregation.Group> groups = aggregation(
                        "{'aggregationKey': {'includeIdentity': true, 'groups': [{'namespaces': ['IDFA', 'GAID']}]}}")
                .group(List.of(PROFILE));

        assertThat(groups)
                .map(group -> group.key().identityNamespaces())
                .containsExactly(List.of("idfa", "gaid"), List.of("email"));
        assertThat(Json.read(Json.write(groups.get(0).key()), AggregationKey.class))
                .isEqualTo(groups.get(0).key());
    }

    @Test
    void underEverySettingEachPairOfIdentityAndAudienceGoesExactlyOnce() {
        ObjectNode before = PROFILE.deepCopy();
        for (int bits = 0; bits < 32; bits++) {
            String settings =
                    """
                    {'maxUsersPerRequest': 3, 'splitUserById': %b, 'aggregationKey': {'includeSegmentId': %b,
                     'includeSegmentStatus': %b, 'includeIdentity': %b, 'oneIdentityPerGroup': %b, 'groups': [{'namespaces': ['idfa', 'gaid']}]}}""".formatted((bits & 1) > 0, (bits & 2) > 0, (bits & 6) == 6, (bits & 8) > 0, (bits & 16) > 0);
            List<ObjectNode> sent = aggregation(settings).group(List.of(PROFILE, Json.object())).stream()
                    .flatMap(group -> group.profiles().stream())
                    .toList();

            assertThat(sent.stream()
                            .flatMap(profile -> profile.findValuesAsText("id").stream()
                                    .flatMap(id -> profile.findValuesAsText("status").stream()
                                            .map(status -> id + " " + status + " "
                                                    + profile.at("/attributes/plan/value")
                                                            .asText()))))
                    .as(settings)
                    .hasSize(8)
                    .doesNotHaveDuplicates()
                    .allMatch(pair -> pair.endsWith("gold"));
            assertThat(sent).as(settings).containsOnlyOnce(Json.object());
        }
        assertThat(PROFILE).isEqualTo(before);
    }
}
