package dev.usher.outbound;

import dev.usher.json.BadInput;
import inet.ipaddr.IPAddress;
import inet.ipaddr.IPAddressNetwork;
import inet.ipaddr.IPAddressString;
import inet.ipaddr.ipv4.IPv4Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Decides which addresses Usher may call: the public ones, and those in a network that the operator allowed. */
public final class AddressGuard {
    private static final List<IPAddress> NOT_PUBLIC = networks(
            "0.0.0.0/8",
            "10.0.0.0/8",
            "100.64.0.0/10",
            "127.0.0.0/8",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.0.0.0/24",
            "192.168.0.0/16",
            "198.18.0.0/15",
            "224.0.0.0/3",
            "2001::/32");
    private static final IPAddress GLOBAL_IPV6 = network("2000::/3");
    private static final List<IPAddress> ENDING_IN_IPV4 = networks("::ffff:0:0/96", "64:ff9b::/96");
    private static final IPAddress SIX_TO_FOUR = network("2002::/16");

    private static final Pattern NUMERIC_HOST = Pattern.compile("(.*\\.)?(\\d+|0x\\p{XDigit}*)\\.?");
    private static final Pattern DOTTED_DECIMAL = Pattern.compile("((0|[1-9]\\d{0,2})\\.){3}(0|[1-9]\\d{0,2})");

    private final List<IPAddress> allowed;
    private final Resolver resolver;

    /** Looks a name up. It may block. */
    public interface Resolver {
        List<InetAddress> resolve(String host) throws UnknownHostException;
    }

    public AddressGuard(List<String> allowedNetworks) {
        this(allowedNetworks, host -> List.of(InetAddress.getAllByName(host)));
    }

    public AddressGuard(List<String> allowedNetworks, Resolver resolver) {
        this.allowed = networks(allowedNetworks.toArray(String[]::new));
        this.resolver = resolver;
    }

    private static List<IPAddress> networks(String... blocks) {
        return Stream.of(blocks).map(AddressGuard::network).toList();
    }

    private static IPAddress network(String cidr) {
        IPAddress address = new IPAddressString(cidr).getAddress();
        if (address == null || !cidr.strip().matches("(\\d+(\\.\\d+){3}|[\\p{XDigit}.]*:[\\p{XDigit}:.]*)(/\\d+)?")) {
            throw new BadInput("--allow-network", "must be a network such as 10.0.0.0/8, not \"" + cidr + "\"");
        }
        return address.toPrefixBlock().withoutPrefixLength();
    }

    /** Why calls to this URL will be refused, as far as that shows without a look-up. */
    public Optional<String> warningFor(String url) {
        try {
            String host = HttpUrl.parse(url, "The URL").host();
            if (host.equals("localhost")) {
                permitted(host, networks("127.0.0.1", "::1"));
            } else if (isLiteral(host)) {
                addressesOf(host);
            }
            return Optional.empty();
        } catch (SendFailure | BadInput e) {
            return Optional.ofNullable(e.getMessage());
        }
    }

    static boolean isLiteral(String host) {
        return host.startsWith("[") || NUMERIC_HOST.matcher(host).matches();
    }

    /** The host's addresses that may be called, at least one. Blocks unless the host {@link #isLiteral}. */
    List<InetAddress> addressesOf(String host) {
        if (isLiteral(host)) {
            return permitted(host, List.of(literal(host)));
        }
        try {
            IPAddressNetwork.IPAddressGenerator addresses = new IPAddressNetwork.IPAddressGenerator();
            return permitted(
                    host, resolver.resolve(host).stream().map(addresses::from).toList());
        } catch (UnknownHostException e) {
            throw SendFailure.of("The name " + host + " does not resolve. Check the URL.");
        }
    }

    /** Programs disagree on what 0177.1 or 2130706433 means, so no such spelling is called. */
    private static IPAddress literal(String host) {
        IPAddress address = host.startsWith("[") || DOTTED_DECIMAL.matcher(host).matches()
                ? new IPAddressString(host.replaceAll("[\\[\\]]", "")).getAddress()
                : null;
        if (address == null) {
            throw SendFailure.byGuard(host + " is not an address in its usual form. Write four decimal numbers, and"
                    + " if it is private, start Usher with --allow-network for its network.");
        }
        return address;
    }

    private List<InetAddress> permitted(String host, List<IPAddress> addresses) {
        List<InetAddress> permitted = addresses.stream()
                .filter(this::permits)
                .map(IPAddress::toInetAddress)
                .toList();
        if (permitted.isEmpty()) {
            IPAddress first = addresses.get(0);
            throw SendFailure.byGuard((isLiteral(host) ? host + " is" : host + " resolves to " + first + ",")
                    + " a private or reserved address, which Usher does not call. To allow it, start Usher with"
                    + " --allow-network " + first + "/" + first.getBitCount() + ".");
        }
        return permitted;
    }

    private boolean permits(IPAddress address) {
        if (within(allowed, address)) {
            return true;
        } else if (within(ENDING_IN_IPV4, address)) {
            return permits(new IPv4Address(address.getBytes(), 12, 16));
        } else if (SIX_TO_FOUR.contains(address)) {
            return permits(new IPv4Address(address.getBytes(), 2, 6));
        }
        return !within(NOT_PUBLIC, address) && (address.isIPv4() || GLOBAL_IPV6.contains(address));
    }

    private static boolean within(List<IPAddress> networks, IPAddress address) {
        return networks.stream().anyMatch(network -> network.contains(address));
    }
}
