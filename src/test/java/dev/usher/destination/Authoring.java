package dev.usher.destination;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.testing.Client;
import dev.usher.testing.TestUsher;
import java.nio.charset.StandardCharsets;
import java.util.Base64;

/** Writes Destination SDK documents to a server, as an author would. JSON here may use ' for ". */
public record Authoring(TestUsher usher) {
    public static final String BASE = DestinationRoutes.AUTHORING;

    public static ObjectNode json(String text) {
        return Json.readObject(text.replace('\'', '"'));
    }

    /** A server that posts this JSON body to the activation's {@code endpointUrl}. */
    public static ObjectNode server(String body) {
        ObjectNode server = json("""
                {'name': 'Server', 'destinationServerType': 'URL_BASED',
                 'urlBasedDestination': {'url': {'templatingStrategy': 'PEBBLE_V1', 'value': '{{customerData.endpointUrl}}'}},
                 'httpTemplate': {'httpMethod': 'POST', 'contentType': 'application/json',
                                  'requestBody': {'templatingStrategy': 'PEBBLE_V1'}}}""");
        server.withObject("/httpTemplate/requestBody").put("value", body);
        return server;
    }

    /** A destination for ten profiles at a time, with {@code changes} in place of its own top-level fields. */
    public static ObjectNode destination(String serverId, String changes) {
        ObjectNode destination = json("""
                {'name': 'Partner', 'destinationDelivery': [{}],
                 'customerDataFields': [{'name': 'endpointUrl', 'type': 'string', 'isRequired': true}],
                 'identityNamespaces': {'Email_LC_SHA256': {'required': true}, 'ECID': {}},
                 'aggregation': {'aggregationType': 'BEST_EFFORT', 'bestEffortAggregation': {'maxUsersPerRequest': 10}}}""");
        destination.setAll(json(changes));
        destination.withObject("/destinationDelivery/0").put("destinationServerId", serverId);
        return destination;
    }

    public String create(String collection, ObjectNode document) {
        return usher.admin().post(BASE + collection, document).expect(200).at("/instanceId");
    }

    public Client.Response post(ObjectNode server, String changes) {
        return usher.admin().post(BASE + "/destinations", destination(create("/destination-servers", server), changes));
    }

    public Destination compiled(ObjectNode server, String changes) {
        return find(post(server, changes).expect(200).at("/instanceId"));
    }

    public Destination find(String id) {
        return usher.server().destinations().find(id).orElseThrow();
    }

    /** The bytes of a sealed column, as text. */
    public String dump(String table, String column) {
        return usher.server().database().read(tx -> {
            StringBuilder all = new StringBuilder();
            tx.each(
                    "SELECT * FROM " + table,
                    row -> all.append(
                            new String(Base64.getDecoder().decode(row.text(column)), StandardCharsets.ISO_8859_1)));
            return all.toString();
        });
    }
}
