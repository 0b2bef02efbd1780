package dev.usher.outbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No test here opens a connection or looks a name up. */
class AddressGuardTest {
    private static AddressGuard resolvingTo(List<String> allowed, String... addresses) {
        return new AddressGuard(allowed, host -> {
            List<InetAddress> found = new ArrayList<>();
            for (String address : addresses) {
                found.add(InetAddress.getByName(address));
            }
            return found;
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "127.0.0.1",
                "127.9.9.9",
                "0.0.0.0",
                "10.1.2.3",
                "172.31.0.1",
                "192.168.1.1",
                "169.254.10.10",
                "100.64.0.1",
                "224.0.0.1",
                "255.255.255.255",
                "[::1]",
                "[::]",
                "[fe80::1]",
                "[fd12::1]",
                "[ff02::1]",
                "[::ffff:10.0.0.1]",
                "[::10.0.0.1]",
                "[64:ff9b::a00:1]",
                "[2002:7f00:1::]",
                "[2001:0:1::1]"
            })
    void aPrivateAddressIsRefusedAsWrittenOrBehindAName(String address) {
        AddressGuard guard = resolvingTo(List.of(), address);

        assertThat(guard.warningFor("http://" + address + ":81/x"))
                .get()
                .asString()
                .contains("--allow-network");
        assertThatThrownBy(() -> guard.addressesOf("partner.test"))
                .isInstanceOfSatisfying(
                        SendFailure.class,
                        failure -> assertThat(failure.blocked()).isTrue())
                .hasMessageContaining("--allow-network");
    }

    @ParameterizedTest
    @ValueSource(strings = {"2130706433", "0x7f000001", "0X7F.1", "0177.0.0.1", "127.1", "127.0.0.1.", "999.1.1.1"})
    void anOddSpellingIsRefused(String host) {
        assertThat(resolvingTo(List.of()).warningFor("http://" + host + "/"))
                .get()
                .asString()
                .contains("usual form");
    }

    @ParameterizedTest
    @ValueSource(strings = {"203.0.113.7", "172.32.0.1", "[2001:db8::1]", "[64:ff9b::cb00:7107]"})
    void aPublicAddressPasses(String address) throws UnknownHostException {
        AddressGuard guard = resolvingTo(List.of(), address);

        assertThat(guard.warningFor("https://" + address)).isEmpty();
        assertThat(guard.addressesOf("partner.test")).containsExactly(InetAddress.getByName(address));
    }

    @Test
    void onlyTheAllowedOfANamesAddressesAreUsed() {
        AddressGuard guard = resolvingTo(List.of("10.1.0.5/16"), "10.2.0.1", "10.1.9.9", "[::1]");

        assertThat(guard.addressesOf("partner.test"))
                .map(InetAddress::getHostAddress)
                .containsExactly("10.1.9.9");
    }

    @Test
    void aWarningNeedsNoLookUp() {
        AddressGuard guard = new AddressGuard(List.of(), host -> {
            throw new AssertionError("looked up " + host);
        });

        assertThat(guard.warningFor("https://partner.test/x")).isEmpty();
        assertThat(guard.warningFor("http://localhost:8089")).get().asString().contains("127.0.0.1/32");
    }

    @ParameterizedTest
    @ValueSource(strings = {"lan", "10.0.0.0/99", "10", "*", ""})
    void aBadNetworkNamesTheOption(String network) {
        assertThatThrownBy(() -> new AddressGuard(List.of(network))).hasMessageStartingWith("--allow-network");
    }
}
