"""Qt's pictures in other forms."""

from PIL import Image
from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage


def png(image: QImage) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def to_pillow(image: QImage) -> Image.Image:
    opaque = image.convertToFormat(QImage.Format.Format_RGB32)
    return Image.frombytes("RGB", (opaque.width(), opaque.height()), bytes(opaque.constBits()), "raw", "BGRX")
