<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-osvgui-mission">
    <comment>osvgui mission</comment>
    <sub-class-of type="application/json"/>
    <icon name="osvgui"/>
    <glob pattern="*.osvmission"/>
  </mime-type>
</mime-info>
