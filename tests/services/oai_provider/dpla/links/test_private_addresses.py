from ipaddress import ip_network

from stook_oai_provider.dpla.links.private_addresses import is_allowed


def test_only_public_addresses_are_allowed():
    """Nothing is connected to."""
    private = [
        "127.0.0.1",
        "0.0.0.0",
        "10.1.2.3",
        "172.16.0.1",
        "192.168.1.1",
        "169.254.1.1",
        "100.64.0.1",
        "224.0.0.1",
        "255.255.255.255",
        "::",
        "::1",
        "fe80::1%1",
        "fc00::1",
        "fec0::1",
        "ff0e::1",
        "::ffff:10.1.2.3",
        "::10.1.2.3",
        "64:ff9b::10.1.2.3",
        "2002:a01:203::",
        "2001::1",
    ]
    public = ["93.184.216.34", "2606:2800::1", "::ffff:93.184.216.34", "64:ff9b::93.184.216.34"]
    assert [each for each in private + public if is_allowed(each, [])] == public
    ours = [each for each in private if is_allowed(each, [ip_network("10.0.0.0/8")])]
    assert ours == ["10.1.2.3", "::ffff:10.1.2.3", "64:ff9b::10.1.2.3", "2002:a01:203::"]
