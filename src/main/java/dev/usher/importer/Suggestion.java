package dev.usher.importer;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.usher.dataprep.DataPath;
import dev.usher.json.Json;
import dev.usher.schema.Registry;
import dev.usher.schema.Schema;
import dev.usher.xdm.IdentityMap;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.text.CaseUtils;

/** Proposes mappings for a file's columns, by their names. */
final class Suggestion {
    private static final Map<String, String> KNOWN = Map.ofEntries(
            Map.entry("givenname", "person.name.firstName"),
            Map.entry("surname", "person.name.lastName"),
            Map.entry("familyname", "person.name.lastName"),
            Map.entry("name", "person.name.fullName"),
            Map.entry("dob", "person.birthDate"),
            Map.entry("dateofbirth", "person.birthDate"),
            Map.entry("phone", "mobilePhone.number"),
            Map.entry("mobile", "mobilePhone.number"),
            Map.entry("zip", "homeAddress.postalCode"),
            Map.entry("postcode", "homeAddress.postalCode"),
            Map.entry("timestamp", "timestamp"),
            Map.entry("ecid", "identityMap.ECID"),
            Map.entry("crmid", "identityMap.CRMID"),
            Map.entry("emaillcsha256", "identityMap.Email_LC_SHA256"),
            Map.entry("hashedemail", "identityMap.Email_LC_SHA256"));

    private Suggestion() {}

    /** What is left of a name without its case, spaces and marks. */
    static String key(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
    }

    /** @param open whether a column that the schema lacks becomes an attribute of its own name */
    static ArrayNode mappings(Collection<String> columns, List<Source.Line> sample, Schema schema, boolean open) {
        ArrayNode mappings = Json.array();
        Map<String, JsonNode> fields = schema.fields();
        Optional<String> email = columns.stream()
                .filter(column -> key(column).matches("e?mail(address)?"))
                .findFirst()
                .or(() -> columns.stream()
                        .filter(column -> sample.stream()
                                                .filter(line -> Grid.isEmail(
                                                        line.values().path(column)))
                                                .count()
                                        * 2
                                > sample.size())
                        .findFirst())
                .filter(column -> schema.content() != Schema.Content.LOOKUPS);
        for (String column : columns) {
            String path = DataPath.escape(column);
            Optional<String> field = field(column, fields, schema.content() != Schema.Content.LOOKUPS);
            if (email.filter(column::equals).isPresent()) {
                String address = "lower(trim(${" + path + "}))";
                add(mappings, "EXPRESSION", address, "identityMap.Email");
                // Hashed on the way in, from its canonical form.
                add(mappings, "EXPRESSION", address, "identityMap.Email_LC_SHA256");
                field.or(() -> Optional.of("personalEmail.address").filter(fields::containsKey))
                        .ifPresent(to -> add(mappings, "EXPRESSION", address, to));
            } else {
                field.or(() -> Optional.of(attributeName(column)).filter(name -> open && !name.isEmpty()))
                        .ifPresent(to -> add(mappings, "ATTRIBUTE", path, to));
            }
        }
        return mappings;
    }

    private static Optional<String> field(String column, Map<String, JsonNode> fields, boolean ofPeople) {
        String key = key(column);
        List<String> leaves = fields.keySet().stream()
                .filter(path ->
                        !requireNonNull(fields.get(path)).path("type").asText().equals("object"))
                .toList();
        List<String> byName = leaves.stream()
                .filter(path -> key(path.substring(path.lastIndexOf('.') + 1)).equals(key)
                        || key(requireNonNull(fields.get(path)).path("title").asText("-"))
                                .equals(key))
                .toList();
        return leaves.stream()
                .filter(path -> key(path).equals(key) && !path.equals("_id"))
                .findFirst()
                .or(() -> byName.stream()
                        .filter(path -> path.startsWith(Registry.TENANT_FIELD))
                        .findFirst())
                .or(() -> Optional.ofNullable(KNOWN.get(key))
                        .filter(path -> fields.containsKey(path) || (ofPeople && path.startsWith(IdentityMap.FIELD))))
                .or(() -> byName.stream()
                        .filter(path ->
                                byName.size() == 1 && path.matches("(person|homeAddress|web|mediaReporting)\\..*"))
                        .findFirst())
                .or(() -> Optional.of(column).filter(name -> ofPeople && name.matches("identityMap\\.\\w+")));
    }

    private static String attributeName(String column) {
        return CaseUtils.toCamelCase(column.replaceAll("(?<=\\p{Ll})(?=\\p{Lu})|[^\\p{L}\\p{N}]+", " "), false);
    }

    private static void add(ArrayNode mappings, String type, String source, String destination) {
        mappings.addObject().put("sourceType", type).put("source", source).put("destination", destination);
    }
}
