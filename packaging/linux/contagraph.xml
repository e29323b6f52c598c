<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-contagraph">
    <comment>Contagraph study</comment>
    <sub-class-of type="application/json"/>
    <icon name="contagraph"/>
    <glob pattern="*.contagraph"/>
  </mime-type>
</mime-info>
