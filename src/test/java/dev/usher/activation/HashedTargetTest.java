package dev.usher.activation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.testing.WithAudience;
import dev.usher.xdm.Sha256;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HashedTargetTest extends WithAudience {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'source':'attributes.mobile','transformation':'sha256(lower($))' | Phone_SHA256_E.164 | +12025550143
            'source':'identityMap.Phone'                                     | Phone_SHA256_E.164 | +12025550143
            'source':'attributes.mobile','transformation':'sha256(lower($))' | userId             | +12025550143
            'source':'attributes.contact','applyTransformation':false        | Email_LC_SHA256    | ann@example.com
            'source':'identityMap.login'                                     | email_sha256       | ann@example.com
            'source':'identityMap.CRMID','applyTransformation':false         | Email_LC_SHA256    | c-1
            'expression':'contact'                                           | EMAIL              | ann@example.com
            """)
    void aHashedTargetGetsTheHashOfTheCanonicalValueByAnyMapping(String mapping, String target, String canonical) {
        hook().destination(
                        """
                {'identityNamespaces':{'%s':{'acceptsAttributes':true,'acceptsCustomNamespaces':true%s}}}""",
                        target,
                        target.equals("EMAIL")
                                ? ",\"acceptedGlobalNamespaces\":{\"Email\":{\"requiredTransformation\":\"sha256(lower($))\"}}"
                                : "")
                .with("{'mappings':[{" + mapping + ",'target':'identityMap." + target + "'}]}")
                .activate(fans);

        site.record(
                "{'fan':true,'mobile':'+1 (202) 555-0143','contact':' Ann@Example.com\u200b'}",
                "CRMID:C-1",
                "Phone:+1 202 555 0143",
                "login:ANN@example.com");

        receiver.awaitWords(realized(target + ":" + Sha256.hex(canonical)));
    }

    @ParameterizedTest
    @CsvSource({
        "email_sha256,Ann@Example.com,ann@example.com",
        "sha256,Ann@Example.com,ann@example.com",
        "mobileHash,+1 202 555 0143,+12025550143"
    })
    void anAttributeThatIsNamedForAHashGetsNoClearAddressEither(String target, String given, String canonical) {
        hook().with("{'mappings':[{'source':'attributes.contact','target':'attributes.%s'}]}", target)
                .activate(fans);

        site.record("{'fan':true,'contact':'" + given + "'}", "ECID:1");

        assertThat(receiver.awaitRequests(1).get(0).body())
                .contains(Sha256.hex(canonical))
                .doesNotContainIgnoringCase(given);
    }
}
