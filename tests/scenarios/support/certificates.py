"""A throw-away certificate authority."""
import ipaddress
import itertools
from datetime import datetime, timedelta, timezone
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

PEM = serialization.Encoding.PEM


def _subject(name):
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name[:64])])


def _alternative_name(host):
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        return x509.DNSName(host)


def _unsigned(name, issuer, key, days, age_days=60):
    now = datetime.now(timezone.utc)
    return x509.CertificateBuilder(
        subject_name=_subject(name), issuer_name=_subject(issuer), public_key=key.public_key(),
        serial_number=x509.random_serial_number(),
    ).not_valid_before(now - timedelta(age_days)).not_valid_after(now + timedelta(days=days))


class Authority:
    """`path` is its own certificate, for --cacert."""

    NAME = "ringcrawl test authority"

    def __init__(self, folder):
        self._folder = Path(folder)
        self._key = ec.generate_private_key(ec.SECP256R1())
        self._serials = itertools.count()
        certificate = _unsigned(self.NAME, self.NAME, self._key, 365).add_extension(
            x509.BasicConstraints(ca=True, path_length=None), critical=True)
        self.path = self._folder / "ca.pem"
        self.path.write_bytes(certificate.sign(self._key, hashes.SHA256()).public_bytes(PEM))

    def issue(self, *hosts, days=200, age_days=60, self_signed=False):
        """Returns a file with a certificate and its key. Negative `days` make an expired one."""
        key = ec.generate_private_key(ec.SECP256R1())
        issuer = hosts[0] if self_signed else self.NAME
        certificate = _unsigned(hosts[0], issuer, key, days, age_days)
        certificate = certificate.add_extension(
            x509.SubjectAlternativeName(map(_alternative_name, hosts)), critical=False
        ).sign(key if self_signed else self._key, hashes.SHA256())
        path = self._folder / f"server-{next(self._serials)}.pem"
        path.write_bytes(certificate.public_bytes(PEM) + key.private_bytes(
            PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
        return path
