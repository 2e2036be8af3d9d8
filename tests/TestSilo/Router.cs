using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Microsoft.Win32.SafeHandles;

namespace ChubMackerel.TestSilo;

/// <param name="Delay">Milliseconds, each way.</param>
/// <param name="Loss">The share of packets.</param>
/// <param name="Cuts">Pairs of hosts between which nothing passes.</param>
public sealed record Weather(int Delay, double Loss, int[][] Cuts)
{
    public static Weather Fair { get; } = new(0, 0, []);
}

/// <summary>
/// Carries IP packets between the TUN devices t1, t2 and so on, by the last byte of their address, under the <see cref="Weather"/> in a
/// file. It takes the place of netem, which not every kernel has.
/// </summary>
internal static class Router
{
    private const ulong SetInterface = 0x400454CA;
    private const short TunWithoutHeader = 0x1001;

    private static volatile Weather weather = Weather.Fair;

    public static int Run(int hosts, string weatherFile)
    {
        FileStream[] devices = [.. Enumerable.Range(1, hosts).Select(host => Open($"t{host}"))];
        var underWay = new BlockingCollection<(long Due, int To, byte[] Packet)>();
        foreach ((int i, FileStream device) in devices.Index()) new Thread(() => Take(i + 1, device)).Start();
        new Thread(Deliver).Start();
        Console.Error.WriteLine("routing");
        for (string last = ""; ; Thread.Sleep(50))
        {
            string text = File.ReadAllText(weatherFile);
            if (text == last) continue;
            (weather, last) = (JsonSerializer.Deserialize<Weather>(text)!, text);
        }

        void Take(int from, FileStream device)
        {
            var random = new Random(from);
            for (byte[] buffer = new byte[1 << 16]; ;)
            {
                int length = device.Read(buffer), to = buffer[19];
                Weather now = weather;
                bool isCut = now.Cuts.Any(pair => pair.Contains(from) && pair.Contains(to));
                if (buffer[0] >> 4 != 4 || to < 1 || to > hosts || isCut || random.NextDouble() < now.Loss) continue;
                underWay.Add((Stopwatch.GetTimestamp() + now.Delay * Stopwatch.Frequency / 1000, to, buffer[..length]));
            }
        }

        void Deliver()
        {
            foreach ((long due, int to, byte[] packet) in underWay.GetConsumingEnumerable())
            {
                TimeSpan left = Stopwatch.GetElapsedTime(Stopwatch.GetTimestamp(), due);
                if (left > TimeSpan.Zero) Thread.Sleep(left);
                devices[to - 1].Write(packet);
            }
        }
    }

    private static FileStream Open(string name)
    {
        SafeFileHandle handle = File.OpenHandle("/dev/net/tun", FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        byte[] request = [.. Encoding.ASCII.GetBytes(name.PadRight(16, '\0')), .. BitConverter.GetBytes(TunWithoutHeader), .. new byte[22]];
        return Control(handle, SetInterface, request) == 0
            ? new FileStream(handle, FileAccess.ReadWrite, bufferSize: 0)
            : throw new IOException($"The device {name} cannot be made: {Marshal.GetLastPInvokeErrorMessage()}");
    }

    [DllImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    private static extern int Control(SafeFileHandle file, ulong request, byte[] argument);
}
