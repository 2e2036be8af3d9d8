using System.CommandLine;
using ChubMackerel.Formats.Text;
using ChubMackerel.Silo.Cluster;

namespace ChubMackerel.Client.Commands;

internal static class CertsCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "A new folder." };
        var hosts = new Option<string[]>("--host")
        {
            Description = "A name or address at which Redis or a dashboard is reached. Repeat it for each.",
            HelpName = "HOST",
        };
        Option<int> days = Options.Whole("--days", "How long the certificates last.", 730, 1, 36_500);
        var command = new Command("certs", "Make a certificate authority, and certificates for silos, clients and Redis.")
        {
            folder, hosts, days,
        };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(folder);
            if (File.Exists(path) || !Clutter.IsAllIn(path))
            {
                throw new SettingException($"{path} is not empty, and will not be overwritten.", "Give a new folder.");
            }

            CertificateAuthority.Create(path, parsed.GetValue(hosts) ?? [], parsed.GetValue(days));
            Console.Error.WriteLine(
                $"Give silos --tls {Path.Join(path, "silo")} and clients --tls {Path.Join(path, "client")}. "
                + $"Redis's files are in {Path.Join(path, "redis")}. "
                + $"Keep {Path.Join(path, "authority")} off the cluster.");
        });
        return command;
    }
}
