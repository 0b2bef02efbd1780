package dev.usher.testkit;

/** A destination being set up. Each setting changes it and returns it; nothing is saved before {@link #activate}. */
public interface Destination {
    /** Where deliveries go, such as the endpoint under test. */
    Destination endpoint(String url);

    /** Where OAuth2 tokens come from. */
    Destination tokenUrl(String url);

    /** Takes OAuth2 tokens from the mock, as its client and user, whatever the grant. */
    Destination tokensFromMock();

    Destination customerData(String name, String value);

    /** Such as {@code token}, {@code username} or {@code clientSecret}. */
    Destination credential(String name, String value);

    /** Signs requests as Standard Webhooks, with the kit's time, by this {@code whsec_…} secret. */
    Destination signingSecret(String secret);

    /** Maps an attribute's path or {@code identityMap.CODE} to one of the destination's attributes or identities. */
    Destination map(String source, String target);

    Activation activate(Audience... audiences);
}
