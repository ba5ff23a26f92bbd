<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-pkboin">
    <comment>PKBOIN trial</comment>
    <icon name="pkboin"/>
    <glob pattern="*.pkboin"/>
  </mime-type>
</mime-info>
