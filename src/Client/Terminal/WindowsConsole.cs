using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;

namespace ChubMackerel.Client.Terminal;

/// <summary>Makes Windows take UTF-8, and escape codes if it can, for as long as this object lives.</summary>
/// <remarks>The code page and the modes belong to the console, which outlives the process, and so they are put back.</remarks>
internal sealed class WindowsConsole : IDisposable
{
    private const int StandardOutput = -11, StandardError = -12;
    private const uint Utf8CodePage = 65001;

    /// <summary>ENABLE_PROCESSED_OUTPUT and ENABLE_VIRTUAL_TERMINAL_PROCESSING.</summary>
    private const uint EscapeCodes = 0x1 | 0x4;

    private readonly ConcurrentStack<Action> undo = new();

    private WindowsConsole()
    {
        foreach (nint handle in new[] { GetStdHandle(StandardOutput), GetStdHandle(StandardError) })
        {
            // A file or a pipe has no mode. A console from before Windows 10, or in its legacy form, refuses the new one.
            if (!GetConsoleMode(handle, out uint mode)) continue;
            if (SetConsoleMode(handle, mode | EscapeCodes)) undo.Push(() => SetConsoleMode(handle, mode));
            uint codePage = GetConsoleOutputCP();
            if (codePage != Utf8CodePage && SetConsoleOutputCP(Utf8CodePage)) undo.Push(() => SetConsoleOutputCP(codePage));
        }

        // .NET would write a file or a pipe in the console's code page, or the system's, and neither has every letter.
        Console.SetOut(Writer(Console.OpenStandardOutput()));
        Console.SetError(Writer(Console.OpenStandardError()));
    }

    public static bool OutputTakesEscapeCodes => TakesEscapeCodes(StandardOutput);

    public static bool ErrorTakesEscapeCodes => TakesEscapeCodes(StandardError);

    /// <summary>Null on other systems, which need nothing.</summary>
    public static WindowsConsole? Prepare() => OperatingSystem.IsWindows() ? new() : null;

    public void Dispose()
    {
        while (undo.TryPop(out Action? step)) step();
    }

    private static bool TakesEscapeCodes(int stream) =>
        GetConsoleMode(GetStdHandle(stream), out uint mode) && (mode & EscapeCodes) == EscapeCodes;

    private static StreamWriter Writer(Stream stream) =>
        new(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)) { AutoFlush = true };

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int stream);

    [DllImport("kernel32")]
    private static extern uint GetConsoleOutputCP();

    [DllImport("kernel32")]
    private static extern bool SetConsoleOutputCP(uint codePage);

    [DllImport("kernel32")]
    private static extern bool GetConsoleMode(nint handle, out uint mode);

    [DllImport("kernel32")]
    private static extern bool SetConsoleMode(nint handle, uint mode);
}
