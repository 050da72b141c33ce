using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Orleans.Configuration;
using Portfolio.Core;

namespace Portfolio.Silo.Cluster;

/// <summary>Where a silo listens, and the address that it gives to others.</summary>
internal sealed record SiloEndpoints(IPAddress Listen, IPAddress? Advertise, int Port, int GatewayPort)
{
    /// <summary>Refuses an exposed silo that is neither protected nor vouched for, and ports that are taken.</summary>
    public void Check(bool hasTls, bool isNetworkTrusted)
    {
        if (!IPAddress.IsLoopback(Listen) && !hasTls && !isNetworkTrusted)
        {
            throw new InputException(
                $"Anyone who can reach {Listen} could read and delete every study. Give --tls-certificate and --tls-ca for mutual TLS, or --trusted-network if that is acceptable.");
        }

        if (Port == GatewayPort)
        {
            throw new InputException($"--port and --gateway-port are both {Port}, and must differ.");
        }

        // Orleans shares a port with another silo without a word.
        foreach (var (flag, port) in new[] { ("--port", Port), ("--gateway-port", GatewayPort) })
        {
            try
            {
                using var socket = new Socket(Listen.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
                socket.Bind(new IPEndPoint(Listen, port));
            }
            catch (SocketException failure)
            {
                throw new InputException($"Cannot listen on {new IPEndPoint(Listen, port)}: {failure.Message}. Check --listen and {flag}.", failure);
            }
        }
    }

    public void Configure(EndpointOptions options)
    {
        var isEverywhere = Listen.Equals(IPAddress.Any) || Listen.Equals(IPAddress.IPv6Any);
        (options.AdvertisedIPAddress, options.SiloPort, options.GatewayPort) = (Advertise ?? (isEverywhere ? OwnAddress() : Listen), Port, GatewayPort);
        (options.SiloListeningEndpoint, options.GatewayListeningEndpoint) = (new IPEndPoint(Listen, Port), new IPEndPoint(Listen, GatewayPort));
    }

    private IPAddress OwnAddress() => NetworkInterface.GetAllNetworkInterfaces().Where(card => card.OperationalStatus == OperationalStatus.Up)
        .SelectMany(card => card.GetIPProperties().UnicastAddresses).Select(unicast => unicast.Address)
        .FirstOrDefault(address => address.AddressFamily == Listen.AddressFamily && !IPAddress.IsLoopback(address) && !address.IsIPv6LinkLocal)
        ?? throw new InputException("This machine has no address that others could reach. Give one with --advertise.");
}
