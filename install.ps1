# Packs chub as a .NET tool and installs it: for this user, or into the folder that is given. It replaces an earlier install.
param([string] $Folder)

$packages = Join-Path $PSScriptRoot 'artifacts/package'
$place = @('--global')
if ($Folder) { $place = @('--tool-path', $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($Folder)) }

Get-Command dotnet -ErrorAction Stop | Out-Null
if (Test-Path -LiteralPath $packages) { Remove-Item -LiteralPath $packages -Recurse -Force -ErrorAction Stop }
dotnet pack (Join-Path $PSScriptRoot 'src/Client') -c Release
if ($LASTEXITCODE -ne 0) { exit $LASTEXITCODE }

# There may be nothing to uninstall, and Windows PowerShell would otherwise stop at that message if the user's profile says so.
$ErrorActionPreference = 'Continue'
dotnet tool uninstall ChubMackerel @place *> $null
dotnet tool install ChubMackerel @place --source (Join-Path $packages 'release')
exit $LASTEXITCODE
