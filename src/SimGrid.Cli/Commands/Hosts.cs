using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using SimGrid.Inputs.Messages;

namespace SimGrid.Cli.Commands;

/// <summary>Turns what a user calls this machine into the address that others dial.</summary>
internal static class Hosts
{
    public const string Own = "auto";

    public static bool IsEveryAddress(string host) =>
        IPAddress.TryParse(host, out var given) && (given.Equals(IPAddress.Any) || given.Equals(IPAddress.IPv6Any));

    public static IPAddress Resolve(string host, Place place)
    {
        try
        {
            var addresses = host == Own ? OwnAddresses() : Dns.GetHostAddresses(host);
            return addresses.OrderBy(address => (IPAddress.IsLoopback(address), address.AddressFamily)).First();
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InputException(place, $"{Wording.Quote(host)} has no address ({error.Message})");
        }
    }

    // Those of its name come first, since that is how the other machines know it.
    private static IEnumerable<IPAddress> OwnAddresses()
    {
        var present = NetworkInterface.GetAllNetworkInterfaces()
            .Where(device => device.OperationalStatus != OperationalStatus.Down)
            .SelectMany(device => device.GetIPProperties().UnicastAddresses, (_, unicast) => unicast.Address)
            .Where(address => !address.IsIPv6LinkLocal)
            .ToList();
        try
        {
            return Dns.GetHostAddresses(Dns.GetHostName()).Intersect(present).Union(present);
        }
        catch (SocketException)
        {
            return present;
        }
    }
}
