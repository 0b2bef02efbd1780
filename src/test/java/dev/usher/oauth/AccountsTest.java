package dev.usher.oauth;

import static dev.usher.destination.Authoring.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.destination.Authoring;
import dev.usher.json.BadInput;
import dev.usher.testing.Store;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccountsTest extends AccountFixture {
    @Test
    void basicAndBearerNeedNoCallAndCannotRenew() {
        open("{'authType': 'BASIC'}, {'authType': 'BEARER'}", "{'username': 'ann', 'password': 'pässword'}");
        Authorized basic = authorize();
        save("{'token': 'long-lived'}");

        assertThat(basic.request().header("Authorization")).contains("Basic YW5uOnDDpHNzd29yZA==");
        assertThat(basic.secrets()).contains("pässword", "YW5uOnDDpHNzd29yZA==");
        assertThat(authorize().request().header("Authorization")).contains("Bearer long-lived");
        assertThat(accounts().renew(id, request, authorize()).await()).isEmpty();
        assertThat(mock.received()).isEmpty();
    }

    @Test
    void aPlatformCredentialServesWithoutCredentialsAndFollowsEdits() {
        Authoring authoring = new Authoring(usher);
        String credential =
                authoring.create("/credentials", json("{'basicAuthentication': {'username': 'a', 'password': 'b'}}"));
        destination = authoring.compiled(
                Authoring.server("{}"),
                "{'destinationDelivery': [{'authenticationRule': 'PLATFORM_AUTHENTICATION', 'authenticationId': '"
                        + credential + "'}]}");
        save("{}");
        assertThat(authorize().request().header("Authorization")).contains("Basic YTpi");

        usher.admin()
                .put(
                        Authoring.BASE + "/credentials/" + credential,
                        json("{'oauth2ClientAuthentication': {'url': '" + mock.url() + "/oauth/token', " + CLIENT
                                + "}}"))
                .expect(200);

        assertThat(statusFor(authorize())).isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            BASIC => {'username': 'ann'} => credentials.password is required
            BASIC => {'username': 'a:b', 'password': 'c'} => credentials.username must not contain a colon
            BEARER => {'tokn': 'abc'} => credentials.tokn is not a credential of this destination, which takes token
            BEARER => {'token': 'a\\r\\nX: y'} => credentials.token must be the token alone
            BEARER => {'token': '********'} => credentials.token is a mask
            BEARER => {'token': '${env:USHER_ADMIN_TOKEN}'} => credentials.token may refer only to
            BEARER => {'token': '${env:USHER_CREDENTIAL_X}'} => credentials.token refers to USHER_CREDENTIAL_X, which is not set
            """)
    void badCredentialsAreRefusedByName(String type, String credentials, String message) {
        assertThatThrownBy(() -> open("{'authType': '" + type + "'}", credentials))
                .isInstanceOf(BadInput.class)
                .hasMessageStartingWith(message);
        assertThat(failureOf(accounts().authorize(id, request)).permanent()).isTrue();
    }

    @Test
    void credentialsAreSealedShownMaskedAndReadFromTheEnvironment() {
        useOwnServer(Store.SQLITE);
        open("{'authType': 'BASIC'}", "{'username': 'ann', 'password': 'kept-secret'}");
        assertThat(accounts().shownCredentials(id)).isEqualTo(json("{'username': 'ann', 'password': '********'}"));
        save("{'username': 'bea', 'password': '********'}");
        assertThat(authorize().secrets()).contains("kept-secret");
        assertThat(new Authoring(usher).dump("accounts", "sealed_settings"))
                .isNotEmpty()
                .doesNotContain("kept-secret");

        usher.environment.put("USHER_CREDENTIAL_CRM", "from-env");
        usher.restart();
        save("{'username': 'bea', 'password': '${env:USHER_CREDENTIAL_CRM}'}");
        assertThat(authorize().secrets()).contains("from-env");

        usher.environment.remove("USHER_CREDENTIAL_CRM");
        usher.restart();
        assertThat(failureOf(accounts().authorize(id, request)))
                .hasMessageContaining("USHER_CREDENTIAL_CRM, which is not set");
    }
}
