package dev.usher.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.testing.Client;
import dev.usher.testing.Data;
import dev.usher.testing.Lists;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.Sha256;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Which addresses a do-not-contact import finds in a file that comes without mappings. */
class AddressColumnsTest {
    private static final TestUsher USHER = new TestUsher("--phone-region", "US");
    private static final String DATASET = new Lists(USHER).dataset("Imports");
    private static final String HASH = Sha256.hex("ann@tv.example");
    private static final String UUID = "12345678-1234-1234-1234-123456789012";
    private static final String ECID = "0123456789".repeat(4).substring(0, 38);
    private static final String ANN = "Email:ann@tv.example";
    private static final String BO = "Email:bo@tv.example";
    private static final String ONE = "Phone:+12025550101";
    private static final String TWO = "Phone:+12025550102";
    private static final String ADVERTISING = "IDFA:%s GAID:%<s WAID:%<s".formatted(UUID);

    @AfterAll
    static void stop() {
        USHER.close();
    }

    static Stream<Arguments> files() {
        return Stream.of(
                file("ann@tv.example\nbo@tv.example", ANN, BO),
                file("(202) 555-0101\n2025550102", ONE, TWO),
                file("2025550101\n12025550102.0", ONE, TWO),
                file("+12025550101\nAnn Lee <ANN@tv.example>", ONE, ANN),
                file(HASH, "Email_LC_SHA256:" + HASH, "Phone_SHA256:" + HASH),
                file(UUID, ADVERTISING),
                file(ECID, "ECID:" + ECID),
                file("ann.tv.example\nbo@tv.example", "refused", BO),
                file("Ann,ann@tv.example,202-555-0101,2026-04-25,1000000001", ANN, ONE),
                file("n/a\n2025550101", "refused", ONE),
                file("#VALUE!\n2025550101", "refused", ONE),
                file("Do not contact\nann@tv.example", ANN),
                file("sha256\n" + HASH, "Email_LC_SHA256:" + HASH, "Phone_SHA256:" + HASH),
                file("Email list\nExported 2026\n\nName;E-Mail;Plan\nAnn;ann@tv.example;gold", ANN),
                file("Phone,Mobile,Fax\n2025550101,202 555 0102,202-555-0103", ONE, TWO),
                file("emailaddress,Work Email 2,homephone\nann@tv.example,bo@tv.example,2025550101", ANN, BO, ONE),
                file(
                        "Account Owner Email,SalesRep,Created By,Email\nr@tv.example,r@tv.example,r@tv.example,ann@tv.example",
                        ANN),
                file("owneremail,Agent Phone,Cell\nrep@tv.example,+12025550102,2025550101", ONE),
                file("Homeowner Email\nann@tv.example", ANN),
                file("Email,Email Opt Out,Email Status,SMS,Phone Type\nann@tv.example,TRUE,bounced,Y,mobile", ANN),
                file("Id,Customer Number,IP,Email\n" + UUID + ",2025550101,10.20.30.140,ann@tv.example", ANN),
                file("Kontakt,Rufnummer\nann@tv.example,+12025550101", ANN, ONE),
                file("Email ID,Mobile No.\nann@tv.example,2025550101", ANN, ONE),
                file("Email\n" + HASH, "Email_LC_SHA256:" + HASH),
                file("Phone_SHA256_E.164\n" + HASH, "Phone_SHA256:" + HASH),
                file("Hashed Email\nann@tv.example\nnot.an.address", ANN, "refused"),
                file("Mobile Advertising ID\n" + UUID, ADVERTISING),
                file("CRM ID,ECID\n007,abc", "CRMID:007", "ECID:abc"),
                file("Email,Phone\n\"ann@tv.example, Bo <bo@tv.example>\",2025550101;2025550102", ANN, BO, ONE, TWO),
                file("Email\nann@tv.example\n*@tv.example\nbo@tv.example.", ANN, "refused", "refused"),
                file("""
                        [{"person": {"emails": ["ann@tv.example", "bo@tv.example"]}, "owner": {"email": "rep@tv.example"},
                          "identityMap": {"CRMID": [{"id": "7", "primary": true}]}}]""", ANN, BO, "CRMID:7"));
    }

    private static Arguments file(String content, String... expected) {
        return arguments(content, List.of(String.join(" ", expected).split(" ")));
    }

    @ParameterizedTest
    @MethodSource("files")
    void thePersonsOwnAddressesAreFound(String file, List<String> expected) {
        JsonNode preview = withBatch(
                        file, batch -> USHER.admin().get(batch + "/preview").expect(200))
                .json();

        assertThat(preview.path("problem").asText()).isEmpty();
        assertThat(preview.path("rows")
                        .valueStream()
                        .flatMap(row -> Stream.concat(
                                IdentityMap.read(row.path("record")).stream()
                                        .map(item -> item.code() + ":" + item.id()),
                                row.has("error") ? Stream.of("refused") : Stream.empty())))
                .containsExactlyElementsOf(expected);
    }

    static Stream<Arguments> unclearFiles() {
        return Stream.of(
                arguments("Email,Parent Email\nann@tv.example,bo@tv.example", "${Parent Email} to identityMap.Email"),
                arguments("Email,Betreuer\nann@tv.example,bo@tv.example", "${Betreuer} to identityMap.Email"),
                arguments("Email,Kennung\nann@tv.example,2025550101", "${Kennung} to identityMap.Phone"),
                arguments("ann@tv.example,bo@tv.example", "${column1} to identityMap.Email"),
                arguments("Customer ID,Owner Email\n17,rep@tv.example", "No column"),
                arguments("1000000001\n1000000002", "No column"),
                arguments(
                        "Exported by,it@tv.example\nPhone,Owner Email\n2025550101,rep@tv.example",
                        "Line 2 seems to be the header"),
                arguments("1.20256E+10\n1.20257E+10", "rounded by a spreadsheet"),
                arguments("Email,Notes\nann@tv.example,bo@tv.example", "${Notes}"),
                arguments("0cc175b9c0f1b6a831c399e269772661", "MD5"));
    }

    @ParameterizedTest
    @MethodSource("unclearFiles")
    void anUnclearFileDoesNotStart(String file, String message) {
        assertThat(withBatch(
                                file,
                                batch -> USHER.admin()
                                        .post(batch + "?action=COMPLETE", "")
                                        .expect(400))
                        .text())
                .contains(message);
    }

    private static Client.Response withBatch(String file, Function<String, Client.Response> use) {
        String batch = new Data(USHER).upload(DATASET, file, "{'doNotContact':true}");
        Client.Response reply = use.apply(batch);
        USHER.admin().post(batch + "?action=ABORT", "").expect(200);
        return reply;
    }
}
